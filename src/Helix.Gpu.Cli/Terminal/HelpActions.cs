using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Helix.Gpu.Cli.Commands;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>The standard help, then the command's examples, or the first of each command's.</summary>
internal sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int status = standard.Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in (command as HelixCommand)?.Examples ?? command.Subcommands.OfType<HelixCommand>().Select(each => each.Examples[0]))
        {
            output.WriteLine($"  {example}");
        }

        return status;
    }
}

/// <summary>The version as results record it.</summary>
internal sealed class PrintVersion : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        parseResult.InvocationConfiguration.Output.WriteLine(FrontEnd.Version);
        return 0;
    }
}
