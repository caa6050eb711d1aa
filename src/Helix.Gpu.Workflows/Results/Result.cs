using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows;

/// <summary>What a call found. It stays valid after its recording is disposed.</summary>
public abstract record Result
{
    private protected Result()
    {
    }

    /// <summary>Every warning of the call, and of those that opened its recording and chose its trials.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The file or folder that was written; null if there is none.</summary>
    public string? Output { get; internal init; }

    /// <summary>The datasets of its HDF5 file, whether that was written or not; none if the call has no such file.</summary>
    public ResultData Data { get; internal init; } = ResultData.None;

    /// <summary>The summary as one JSON object, with the keys of the command line.</summary>
    public string ToJson()
    {
        var summary = ResultJson.Of(this);
        summary["warnings"] = Json.Array(Warnings);
        return JsonText.Of(summary);
    }

    /// <summary>The summary in a few lines. They may quote text from the user's files.</summary>
    public IReadOnlyList<string> Describe() => ResultText.Of(this);

    /// <summary>The lines of <see cref="Describe"/>.</summary>
    public sealed override string ToString() => string.Join('\n', Describe());
}
