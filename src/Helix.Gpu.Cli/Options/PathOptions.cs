using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.Cli.Options;

/// <summary>Where the trials' movement paths are.</summary>
internal sealed class PathOptions(bool required)
{
    public Option<string> Symbol { get; } = new("--paths")
    {
        HelpName = "FILE|SERIES",
        Description = "A table with the columns trial (the row, from 0), x and y; or a SpatialSeries of the NWB input.",
        Required = required,
    };

    /// <summary>Null if the option is absent.</summary>
    public PathPoint[][]? Read(Invocation call, InputOptions input, TrialSelection trials) => call[Symbol] is { } name
        ? Array.ConvertAll(PathReader.Read(name, input.Path(call), trials, input.Source.Read(call).Text, call.Reporter.Warn), path => Array.ConvertAll(path, point => new PathPoint(point.X, point.Y)))
        : null;
}
