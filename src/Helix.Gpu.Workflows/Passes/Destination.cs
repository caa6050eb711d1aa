using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>Where a result goes: to a file, or with no path to memory.</summary>
internal static class Destination
{
    public static IResultTarget Open(OutputPath? path, Resources resources) => path is null ? new MemoryTarget(resources) : new FileTarget(new(path));

    /// <summary>Completes a result, and gives it its datasets and the call's warnings.</summary>
    public static T Commit<T>(T result, ResultWriter writer, System.Text.Json.Nodes.JsonObject provenance, Call call)
        where T : Result
    {
        var stored = writer.Commit(JsonText.Of(provenance), call.Cancellation);
        return result with { Data = new(stored), Warnings = call.Warnings };
    }
}
