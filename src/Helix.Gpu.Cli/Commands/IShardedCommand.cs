using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

/// <summary>A command that submit can run as shards.</summary>
internal interface IShardedCommand
{
    InputOptions Input { get; }

    TransformSettings Read(Invocation call);
}
