using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

/// <summary>A command, with the options that all share. Each turns words into settings, makes one call and prints its summary.</summary>
internal abstract class HelixCommand(string name, string description, params string[] examples) : Command(name, description)
{
    private readonly Option<bool> json = new("--json") { Description = "Print the summary as one JSON object." };
    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Show no progress and no text summary. Warnings stay." };
    private readonly Option<bool> debug = new("--debug") { Description = "Show a stack trace with an error." };

    public string[] Examples => examples;

    public bool WantsStackTrace(ParseResult parsed) => parsed.GetValue(debug);

    /// <summary>Returns whether what it printed is its result, and not just a note about a file.</summary>
    public bool Execute(string[] arguments, ParseResult parsed, Streams streams, CancellationToken cancellation)
    {
        using var reporter = new Reporter(streams, parsed.GetValue(json), parsed.GetValue(quiet));
        var call = new Invocation(arguments, parsed, reporter, cancellation);
        FrontEnd.RunAsCommand(call.CommandLine, call.TypedOptions(), () => Run(call));
        return reporter.HasAnswered;
    }

    protected abstract void Run(Invocation call);

    /// <summary>Adds the command's arguments and options in the order that help lists them, then the shared ones.</summary>
    protected void Accept(params ReadOnlySpan<Symbol> symbols)
    {
        foreach (var symbol in (ReadOnlySpan<Symbol>)[.. symbols, json, quiet, debug])
        {
            if (symbol is Argument argument)
            {
                Arguments.Add(argument);
            }
            else
            {
                Options.Add((Option)symbol);
            }
        }
    }
}
