using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.Cli.Options;

/// <summary>A named window around an event.</summary>
internal sealed record Epoch(string Name, string Column, (double From, double To) Window)
{
    public static Option<string[]> Option() => Define.Repeated("--epoch", "NAME=COLUMN:A:B", "Also decode this window around an event. Repeat for each epoch.");

    public static Epoch Parse(string text) => text.Split('=', 2) is [{ Length: > 0 } name, var rest] && rest.Split(':') is [_, .., var from, var to] parts
        ? new(name, string.Join(':', parts[..^2]), Values.Window("--epoch", $"{from}:{to}"))
        : throw Values.Bad("--epoch", text, "NAME=COLUMN:A:B, such as delay=go_cue_time:-0.5:0");

    public ReadOptions Apply(ReadOptions read) => read with { Align = Column, Window = Window, Sliding = null };
}
