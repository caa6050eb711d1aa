using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SimulateCommand : HelixCommand
{
    private const string Condition = "--condition";
    private static readonly SimulateSettings Defaults = new();
    private static readonly SimulateSettings Continuous = new() { Sequences = 0 };
    private readonly Option<string> output = ComputeOptions.OutputOption("The trial file or recording to write.");
    private readonly OptionSet<SimulateSettings> options = new OptionSet<SimulateSettings>(Defaults)
        .Flag("--force", ComputeOptions.ForceDescription, settings => settings with { Force = true })
        .Integer("--neurons", "N", $"Neurons. [default: {Defaults.Neurons}, or {Continuous.Neurons} with --sequences]",
            (settings, count) => settings with { Neurons = count })
        .Integer("--trials", "N", $"Trials, shared equally among the conditions. [default: {Defaults.Trials}]",
            (settings, count) => settings with { Trials = count })
        .Repeated(Condition, "K[@SHIFT],…",
            "A condition's helices, each delayed by a share of the window, or 'none'. Repeat for each condition. [default: three, with one helix each]",
            (settings, texts) => settings with { Conditions = Array.ConvertAll(texts, ParseCondition) })
        .Flag("--interleave", "Mix the conditions in a random order. [default: one block of each]",
            settings => settings with { Interleave = true })
        .Integer("--sequences", "K", "Write a continuous recording with K sequences among shuffled neurons, in place of trials.",
            (settings, count) => settings with { Sequences = count })
        .Integer("--members", "N", $"The neurons of each sequence. [default: {Continuous.Members}]",
            (settings, count) => settings with { Members = count })
        .Number("--length", "SECONDS", $"The length of the continuous recording. [default: {Continuous.Length}]",
            (settings, seconds) => settings with { Length = seconds })
        .Number("--interval", "SECONDS", "The mean time from one event of a sequence to its next. [default: 6 durations]",
            (settings, seconds) => settings with { Interval = seconds })
        .Number("--share", "P", $"The share of the planted spikes that is fired. [default: {Defaults.Share}]",
            (settings, share) => settings with { Share = share })
        .Number("--jitter", "SECONDS", $"The standard deviation of a planted spike's time. [default: {Defaults.Jitter}]",
            (settings, seconds) => settings with { Jitter = seconds })
        .Number("--rate", "HZ", $"Random spikes a second for each neuron. [default: {Defaults.Rate}, or {Continuous.Rate} with --sequences]",
            (settings, rate) => settings with { Rate = rate })
        .Number("--duration", "SECONDS", $"The length of a trial, or of one sequence. [default: {Defaults.Duration}]",
            (settings, seconds) => settings with { Duration = seconds })
        .Seed((settings, seed) => settings with { Seed = seed });

    public SimulateCommand()
        : base(
            "simulate",
            "Write random spikes: trials with planted helices, or a continuous recording with planted sequences.",
            "helix simulate --interleave -o three-conditions.h5",
            "helix simulate --trials 1 --condition 2,3@0.25 --share 1 --jitter 0 --rate 0 -o two-helices.h5",
            "helix simulate --neurons 100000 --trials 60 --condition 5 --condition none --share 0.1 -o large.h5",
            "helix simulate --sequences 3 -o recording.h5") =>
        Accept([output, .. options.Symbols]);

    protected override void Run(Invocation call) => call.Reporter.Summarise(Simulator.Write(call[output]!, options.Read(call)));

    private static (int Helix, double Shift)[] ParseCondition(string text) => text == "none" ? [] : Array.ConvertAll(text.Split(','), ParseHelix);

    private static (int Helix, double Shift) ParseHelix(string text)
    {
        string[] parts = text.Split('@', 2);
        int helix = new Word(Condition, parts[0]).Integer();
        double shift = parts.Length > 1 ? new Word(Condition, parts[1]).Number() : 0;
        return (helix, shift);
    }
}
