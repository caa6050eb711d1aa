using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Transform"/>.</summary>
public record TransformSettings : OutputSettings
{
    /// <summary>Compute only this part of the job, counting from 0, for <see cref="Shards.Merge"/> to join.</summary>
    public (int Index, int Count)? Shard
    {
        get => Given[OptionName.Shard] is ValueTuple<int, int> given ? given : null;
        init
        {
            if (value is var (index, count) && (index < 0 || index >= count || count > Shards.Most))
            {
                throw Bad(OptionName.Shard, value, $"I/N with I from 0 to N − 1, such as 0/4, and N at most {Shards.Most}");
            }

            Set(OptionName.Shard, value);
        }
    }

    /// <summary>Keep finished trials beside the output as the job goes, and carry on from any that were kept.</summary>
    public bool Resume
    {
        get => Given.Has(OptionName.Resume);
        init => SetFlag(OptionName.Resume, value);
    }

    /// <summary>Shards that share a machine take its GPUs in turn.</summary>
    internal override TransformOptions ToEngineOptions(Call call, int neurons) =>
        base.ToEngineOptions(call, neurons) with { GpuTurn = Shard?.Index ?? 0 };
}
