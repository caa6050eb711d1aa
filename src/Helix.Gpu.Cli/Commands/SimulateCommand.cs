using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Formats.TrialFiles;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Simulation;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SimulateCommand : HelixCommand
{
    private readonly OutputOptions output = new("The trial file to write.");
    private readonly Option<string> neurons = Define.Value("--neurons", "N", "Neurons. [default: 100]");
    private readonly Option<string> trials = Define.Value("--trials", "N", "Trials, shared equally among the conditions. [default: 75]");
    private readonly Option<string[]> conditions = Define.Repeated(
        "--condition", "K[@SHIFT],…", "A condition's helices, each delayed by a share of the window, or 'none'. Repeat for each condition. [default: three, with one helix each]");

    private readonly Option<string> share = Define.Value("--share", "P", "The share of each helix's spikes that is fired. [default: 0.8]");
    private readonly Option<string> jitter = Define.Value("--jitter", "SECONDS", "The standard deviation of a planted spike's time. [default: 0.01]");
    private readonly Option<string> rate = Define.Value("--rate", "HZ", "Random spikes a second for each neuron. [default: 2]");
    private readonly Option<string> duration = Define.Value("--duration", "SECONDS", "The length of a trial. [default: 1]");
    private readonly Option<string> seed = Define.Seed();

    public SimulateCommand()
        : base(
            "simulate",
            "Write synthetic trials: random spikes with partial, shifted and jittered helices.",
            "helix simulate -o three-conditions.h5",
            "helix simulate --trials 1 --condition 2,3@0.25 --share 1 --jitter 0 --rate 0 -o two-helices.h5",
            "helix simulate --neurons 100000 --trials 60 --condition 5 --condition none --share 0.1 -o large.h5") =>
        Accept([.. output.Symbols, neurons, trials, conditions, share, jitter, rate, duration, seed]);

    protected override void Run(Invocation call)
    {
        int count = call.Get(neurons, Values.Integer(1, Limits.Neurons)) ?? 100;
        var simulator = new PatternSimulator
        {
            Neurons = count,
            Trials = call.Get(trials, Values.Integer(1, Limits.Trials)) ?? 75,
            Conditions = call[conditions] is [_, ..] given
                ? [.. given.Select(text => ParseCondition(text, count))]
                : [[new(Math.Min(2, count))], [new(Math.Min(8, count), 0.25)], [new(Math.Min(40, count), 0.5)]],
            Share = call.Get(share, Values.Number(0, 1)) ?? 0.8,
            Jitter = call.Get(jitter, Values.Number(0, 1e6)) ?? 0.01,
            Rate = call.Get(rate, Values.Number(0, 1e4)) ?? 2,
            Duration = call.Get(duration, Values.Number(1e-6, 1e6)) ?? 1,
            Seed = call.Get(seed, Values.Seed) ?? 0,
        };
        var provenance = call.Provenance();
        provenance["synthetic"] = true;
        provenance["conditions"] = Json.Array(simulator.Conditions.Select(planted => string.Join(',', planted.Select(one => $"{one.Helix}@{one.Shift}"))));

        var path = output.Read(call, []);
        using var file = new PendingFile(path);
        long spikes;
        using (var stage = call.Reporter.Begin("Simulating"))
        {
            spikes = SimulationWriter.Write(file, simulator, provenance.ToJsonString(), stage.Report, call.Cancellation);
        }

        file.Commit();
        call.Reporter.Summarise(
            new() { ["trials"] = simulator.Trials, ["neurons"] = count, ["spikes"] = spikes, ["conditions"] = simulator.Conditions.Count },
            $"Wrote {path.Name}: {Wording.Count(simulator.Trials, "synthetic trial")}, {Wording.Count(count, "neuron")}, {Wording.Count(spikes, "spike")}.");
    }

    private PlantedHelix[] ParseCondition(string text, int neuronCount) => text == "none" ? [] :
    [
        .. text.Split(',').Select(item => item.Split('@', 2)).Select(parts => new PlantedHelix(
            Values.Integer(1, neuronCount)(conditions.Name, parts[0]),
            parts.Length > 1 ? Values.Number(-1, 1)(conditions.Name, parts[1]) : 0)),
    ];
}
