using System.CommandLine.Help;
using Helix.Gpu.Cli.Commands;
using Helix.Gpu.Cli.Terminal;

namespace Helix.Gpu.Cli;

/// <summary>Parses a command line, runs it, and turns its outcome into a message and an exit status.</summary>
internal static class HelixApp
{
    public const int Done = 0, OtherFailure = 1, BadInput = 2, DeviceFailure = 3;

    private static readonly string[] Names =
    [
        "info", "analyze", "transform", "significance", "trace", "compare", "decode", "contrast", "paths", "sequences",
        "merge", "submit", "simulate", "devices", "verify", "bench",
    ];

    public static ParseResult Parse(string[] arguments)
    {
        // Building every command's options would cost a small job a noticeable share of its time. So would help, which loads its texts.
        if (arguments is not [var first, ..] || Array.IndexOf(Names, first) < 0)
        {
            return ParseUnder(RootWithHelp(), Names, arguments.Length == 0 ? ["--help"] : arguments);
        }

        bool mayAskForHelp = Array.Exists(arguments, MayBeOptionOfRoot);
        if (!mayAskForHelp && ParseUnder(new("helix"), [first], arguments) is { Errors.Count: 0 } sound)
        {
            return sound;
        }

        return ParseUnder(RootWithHelp(), [first], arguments);
    }

    public static string Mistakes(ParseResult parsed)
    {
        string mistakes = string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct());
        string command = parsed.CommandResult.Command is HelixCommand known ? $"helix {known.Name}" : "helix";
        return $"{mistakes} See {command} --help.";
    }

    public static int Run(string[] arguments, Streams streams, CancellationToken cancellation)
    {
        if (RawArguments.FindAltered(arguments) is { } altered)
        {
            streams.Fail($"'{altered}' is not UTF-8, and would become another name. Rename it, or type it in a UTF-8 locale.");
            return BadInput;
        }

        var parsed = Parse(arguments);
        if (parsed.Action is HelpWithExamples or PrintVersion)
        {
            parsed.Invoke(new() { Output = streams.Output, Error = streams.Error });
            return Finish(streams, printedItsResult: true);
        }

        if (parsed.CommandResult.Command is not HelixCommand command || parsed.Errors.Count > 0)
        {
            streams.Fail(Mistakes(parsed));
            return BadInput;
        }

        try
        {
            return Finish(streams, command.Execute(arguments, parsed, streams, cancellation));
        }
        catch (Exception failure)
        {
            streams.Fail(Explain(failure));
            if (command.WantsStackTrace(parsed))
            {
                streams.Error.WriteLine(failure.ToString());
            }

            return StatusOf(failure);
        }
    }

    private static ParseResult ParseUnder(Command root, string[] names, string[] arguments)
    {
        foreach (string name in names)
        {
            root.Add(Create(name));
        }

        // File names may start with @.
        return root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
    }

    private static RootCommand RootWithHelp()
    {
        RootCommand root = new("Turns each trial's spikes into a complex fingerprint, by the multi-sample Discrete Helix Transform.");
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        root.Options.OfType<VersionOption>().Single().Action = new PrintVersion();
        return root;
    }

    /// <summary>Also with a value attached, or in a bundle such as -qh.</summary>
    private static bool MayBeOptionOfRoot(string word) => word.Split('=', ':')[0] switch
    {
        "--help" or "--version" or "/h" or "/?" => true,
        ['-', not '-', ..] bundle => bundle.Contains('h') || bundle.Contains('?'),
        _ => false,
    };

    /// <summary>A summary that could not be printed is a failure only if it is what the caller asked for.</summary>
    private static int Finish(Streams streams, bool printedItsResult)
    {
        if (streams.Output is not GuardedWriter { Failure: { } failure })
        {
            return Done;
        }

        string lost = $"Standard output cannot be written: {failure.TrimEnd('.')}.";
        if (!printedItsResult)
        {
            streams.Error.WriteLine($"warning: {lost} The result is complete.");
            return Done;
        }

        streams.Fail($"{lost} All else was done. Send it to a place that has room.");
        return OtherFailure;
    }

    private static HelixCommand Create(string name) => name switch
    {
        "info" => new InfoCommand(),
        "analyze" => new AnalyzeCommand(),
        "transform" => new TransformCommand(),
        "significance" => new SignificanceCommand(),
        "trace" => new TraceCommand(),
        "compare" => new CompareCommand(),
        "decode" => new DecodeCommand(),
        "contrast" => new ContrastCommand(),
        "sequences" => new SequencesCommand(),
        "paths" => new PathsCommand(),
        "merge" => new MergeCommand(),
        "submit" => new SubmitCommand(),
        "simulate" => new SimulateCommand(),
        "devices" => new DevicesCommand(),
        "verify" => new VerifyCommand(),
        "bench" => new BenchCommand(),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    private static int StatusOf(Exception failure) => failure switch
    {
        CommandException own => own.Status,
        HelixInputException => BadInput,
        HelixDeviceException => DeviceFailure,
        _ => OtherFailure,
    };

    private static string Explain(Exception failure) => failure switch
    {
        HelixException or CommandException => failure.Message,
        OperationCanceledException => "Stopped on request. No output was written or replaced.",
        OutOfMemoryException => "The machine ran out of memory. Lower --memory or --threads.",
        IOException or UnauthorizedAccessException => $"{failure.Message} Check the disk and its permissions.",
        _ => $"Unexpected {failure.GetType().Name}: {failure.Message} Please report this, with the output of --debug.",
    };
}
