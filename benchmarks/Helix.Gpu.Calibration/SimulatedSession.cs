using Helix.Gpu.Workflows;

namespace Helix.Gpu.Calibration;

/// <summary>Poisson neurons with log-normal rates around 4 Hz. Trial i fills the window [2i, 2i + 1).</summary>
internal sealed class SimulatedSession
{
    public const int Neurons = 60;
    public const string Label = "kind";
    private readonly Random random;
    private readonly double[] rates;
    private readonly List<double> times = [];
    private readonly List<int> ids = [];

    public SimulatedSession(Random random, int[] labels)
    {
        this.random = random;
        Labels = labels;
        Seed = random.Next();
        rates = [.. Enumerable.Range(0, Neurons).Select(_ => 4 * Math.Exp(0.7 * Gaussian() - 0.25))];
    }

    public int[] Labels { get; }

    /// <summary>For the test, so that repeats do not share their permutations.</summary>
    public int Seed { get; }

    /// <summary>Each trial's sideways position, for a straight path.</summary>
    public double[] PathOffsets { get; set; } = [];

    /// <summary>Labels of these sizes, in random order.</summary>
    public static SimulatedSession Mixed(Random random, params int[] sizes)
    {
        int[] labels = [.. sizes.SelectMany((size, label) => Enumerable.Repeat(label, size))];
        random.Shuffle(labels);
        return new(random, labels);
    }

    public double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    /// <summary>Spikes anywhere in the window, at a multiple of each neuron's rate.</summary>
    public SimulatedSession Steady(Func<int, int, double>? gain = null) => Fire(gain ?? ((_, _) => 1), (_, _) => random.NextDouble());

    /// <summary>Spikes within about 30 ms of a latency. By default half as many as the steady ones, 0.2 s in.</summary>
    public SimulatedSession Response(Func<int, int, double>? gain = null, Func<int, int, double>? latency = null) =>
        Fire(gain ?? ((_, _) => 0.5), (trial, neuron) => (latency?.Invoke(trial, neuron) ?? 0.2) + 0.03 * Gaussian());

    /// <summary>A share of a helix's spikes in each trial, delayed at random or not at all.</summary>
    public SimulatedSession Plant(int helix, Func<int, double> share, bool wanders)
    {
        for (int trial = 0; trial < Labels.Length; trial++)
        {
            double delay = wanders ? random.NextDouble() : 0;
            foreach (int neuron in Enumerable.Range(0, Neurons).Where(_ => random.NextDouble() < share(trial)))
            {
                Add(trial, neuron, delay - helix * (neuron + 1.0) / Neurons + 0.02 * Gaussian());
            }
        }

        return this;
    }

    /// <summary>Each neuron's rate and latency wander slowly, whatever the label.</summary>
    public SimulatedSession Drifting()
    {
        double[,] logGain = Wander();
        double[,] delay = Wander();
        double Gain(int trial, int neuron) => Math.Exp(0.5 * logGain[trial, neuron]);
        return Steady(Gain).Response((trial, neuron) => Gain(trial, neuron) / 2, (trial, neuron) => 0.3 + 0.1 * delay[trial, neuron]);
    }

    public T Analyse<T>(Func<Trials, T> analysis)
    {
        using var recording = Recording.Of(times.ToArray(), ids.ToArray());
        return analysis(recording.Trials(new()
        {
            Starts = [.. Labels.Select((_, trial) => 2.0 * trial)],
            Window = (0, 1),
            Columns = new Dictionary<string, Array> { [Label] = Labels },
            Neurons = [.. Enumerable.Range(1, Neurons).Select(id => (long)id)],
        }));
    }

    private double[,] Wander()
    {
        double[,] walks = new double[Labels.Length, Neurons];
        for (int trial = 1; trial < Labels.Length; trial++)
        {
            for (int neuron = 0; neuron < Neurons; neuron++)
            {
                walks[trial, neuron] = walks[trial - 1, neuron] + Gaussian() / Math.Sqrt(Labels.Length);
            }
        }

        return walks;
    }

    private SimulatedSession Fire(Func<int, int, double> gain, Func<int, int, double> phase)
    {
        for (int trial = 0; trial < Labels.Length; trial++)
        {
            for (int neuron = 0; neuron < Neurons; neuron++)
            {
                // A Poisson count is the number of exponential waits that fit into its mean.
                double mean = rates[neuron] * gain(trial, neuron);
                for (double waited = Wait(); waited < mean; waited += Wait())
                {
                    Add(trial, neuron, phase(trial, neuron));
                }
            }
        }

        return this;
    }

    private double Wait() => -Math.Log(1 - random.NextDouble());

    private void Add(int trial, int neuron, double phase)
    {
        times.Add(2 * trial + Math.Min(phase - Math.Floor(phase), 1 - 1e-7));
        ids.Add(neuron + 1);
    }
}
