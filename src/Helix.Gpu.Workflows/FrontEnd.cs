using System.ComponentModel;
using System.Globalization;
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

    /// <summary>The bytes of a size with a binary unit, such as 512M or 2GiB; null if it is no such thing.</summary>
    /// <param name="text">As the user typed it.</param>
    public static long? ParseBytes(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string size = text.Trim().ToUpperInvariant();
        int suffix = size.EndsWith("IB", StringComparison.Ordinal) ? 2 : size.EndsWith('B') ? 1 : 0;
        size = size[..^suffix];
        int power = size.Length > 1 ? "KMGT".IndexOf(size[^1], StringComparison.Ordinal) + 1 : 0;
        if (power == 0 || !double.TryParse(size[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return null;
        }

        double bytes = number * (1L << (10 * power));
        return bytes is >= 1 and < 1e18 ? (long)bytes : null;
    }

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
        OptionName.Caller = command is null ? Caller.CSharp : Caller.Command;
    }
}

internal sealed record TypedCommand(string Line, JsonObject Options);
