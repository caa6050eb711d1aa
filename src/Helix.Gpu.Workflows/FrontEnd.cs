using System.ComponentModel;
using System.Text.Json.Nodes;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For a program that offers Helix through a command line, as helix does. Others need none of it.</summary>
[EditorBrowsable(EditorBrowsableState.Advanced)]
public static class FrontEnd
{
    private static readonly AsyncLocal<TypedCommand?> Typed = new();

    /// <summary>Of Helix, as results record it.</summary>
    public static string Version => typeof(FrontEnd).Assembly.GetName().Version!.ToString(3);

    /// <summary>Null unless the caller is a command line.</summary>
    internal static TypedCommand? Command => Typed.Value;

    /// <summary>Has a spare core compile what a command needs later, while the caller parses and opens its input.</summary>
    /// <param name="command">Such as "transform". Any other word does nothing.</param>
    public static void WarmUp(string? command) => Runs.WarmUp.Start(command);

    /// <summary>Runs work whose messages name options by their flags, and whose results record this command line.</summary>
    /// <param name="commandLine">As the user typed it.</param>
    /// <param name="options">Each option that the user typed, by its flag without the dashes.</param>
    /// <param name="work">Calls to Helix.</param>
    public static void RunAsCommand(string commandLine, JsonObject options, Action work)
    {
        ArgumentNullException.ThrowIfNull(work);
        var outer = Typed.Value;
        Enter(new(commandLine, options));
        try
        {
            work();
        }
        finally
        {
            Enter(outer);
        }
    }

    private static void Enter(TypedCommand? command)
    {
        Typed.Value = command;
        OptionName.SpeltAsFlags = command is not null;
    }
}

internal sealed record TypedCommand(string Line, JsonObject Options);
