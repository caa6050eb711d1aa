using Helix.Gpu.IO.Results;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Options;

/// <summary>How a long job is split, and whether it can be carried on.</summary>
internal sealed class BatchOptions
{
    private readonly Option<string> shard = Define.Value("--shard", "I/N", "Compute part I of N, from 0, for helix merge to join.");
    private readonly Option<bool> resume = Define.Flag("--resume", "Keep finished trials as the job goes, and carry on from any that were kept.");

    public Option[] Symbols => [shard, resume];

    public bool Resumes(Invocation call) => call[resume];

    /// <summary>Shards that share a machine take its GPUs in turn.</summary>
    public TransformOptions Place(Invocation call, TransformOptions options) => options with { GpuTurn = Shard(call)?.Index ?? 0 };

    /// <summary>What submit checks of any command that it shards.</summary>
    public OutputPath Check(Invocation call, InputOptions input, ComputeOptions compute, OutputOptions output)
    {
        call.Refuse([shard], "submit makes the shards");
        _ = (input.Read(call), input.Bursts(call), compute.Read(call with { Reporter = new(new(TextWriter.Null, TextWriter.Null, false), false, true) }, Limits.Neurons));
        string[] paths = input.Source.Paths(call);
        return Array.Find(paths, path => !Path.Exists(path)) is { } missing ? throw new HelixInputException($"{missing} does not exist. Check the path.") : output.Read(call, paths);
    }

    public Shard? Shard(Invocation call) => call.Get(shard, (option, text) =>
        text.Split('/') is [var a, var b] && int.TryParse(a, out int index) && int.TryParse(b, out int count) && index >= 0 && index < count && count <= Orchestration.Shard.Most
            ? new Shard(index, count)
            : throw Values.Bad(option, text, $"I/N with I from 0 to N − 1, such as 0/4, and N at most {Orchestration.Shard.Most}"));
}
