using PureHDF;

namespace Helix.Gpu.Tests.Support;

/// <summary>A recording as each neuron's spike times, with trials. It writes itself, and knows its own fingerprints.</summary>
internal sealed record TestRecording(double[][] Units, double[] Starts, double[] Stops)
{
    /// <summary>What Fixtures/make_fixtures.py writes.</summary>
    public static TestRecording OfFixtures { get; } = new(
        [.. Enumerable.Range(0, 7).Select(i => Enumerable.Range(0, 100 * i).Select(j => (j + i / 8.0) / 64).ToArray())], [0, 1, 2, 3], [1, 2, 3, 4])
    { Ids = [10, 3, 500, 7, 8, 9, 40] };

    public long[] Ids { get; init; } = [.. Enumerable.Range(1, Units.Length).Select(id => (long)id)];

    public Dictionary<string, Array> Columns { get; init; } = [];

    public static TestRecording Random(int seed, int neurons, int spikesEach, int trials)
    {
        var random = new Random(seed);
        double[] starts = [.. Enumerable.Range(0, trials).Select(trial => 2.0 * trial)];
        return new(
            [.. Enumerable.Range(0, neurons).Select(_ => Enumerable.Range(0, spikesEach).Select(_ => 2.0 * trials * random.NextDouble()).Order().ToArray())],
            starts,
            [.. starts.Select(start => start + 1)]);
    }

    /// <summary>Pattern i fills the window [2i, 2i + 1).</summary>
    public static TestRecording Of(IReadOnlyList<SpikePattern> patterns)
    {
        var byNeuron = patterns.SelectMany((pattern, trial) => pattern.Spikes().Select(spike => (Time: 2 * trial + spike.Phase, spike.Neuron))).ToLookup(spike => spike.Neuron);
        var windows = Random(0, 0, 0, patterns.Count);
        return new([.. Enumerable.Range(1, patterns[0].NeuronCount).Select(y => byNeuron[y].Select(spike => spike.Time).Order().ToArray())], windows.Starts, windows.Stops);
    }

    public SpikeBatch Batch() => SpikeBatch.Of([.. Starts.Zip(Stops, (start, stop) =>
    {
        var inside = Units.SelectMany((times, unit) => times.Where(time => time >= start - 1e-9 && time < stop - 1e-9).Select(time => (time, unit))).ToArray();
        return new SpikePattern(Units.Length, start, stop, Array.ConvertAll(inside, spike => spike.time), Array.ConvertAll(inside, spike => spike.unit + 1));
    })]);

    public void AssertFingerprints(Complex[][] actual, Precision precision = Precision.Single)
    {
        var batch = Batch();
        Patterns.AssertAccurate(batch, Patterns.Rows(batch, Patterns.Reference), actual, precision);
    }

    /// <summary>Changes replace datasets by path; null leaves one out.</summary>
    public string WriteNwb(string path, params (string Path, object? Values)[] changes)
    {
        long end = 0;
        return Write(path, ("nwb_version", "2.7.0"), "intervals/trials", changes, new()
        {
            ["units/id"] = Ids,
            ["units/spike_times"] = Units.SelectMany(times => times).ToArray(),
            ["units/spike_times_index"] = Array.ConvertAll(Units, times => (uint)(end += times.Length)),
            ["intervals/trials/start_time"] = Starts,
            ["intervals/trials/stop_time"] = Stops,
        });
    }

    public string WriteTrialFile(string path, params (string Path, object? Values)[] changes)
    {
        var batch = Batch();
        return Write(path, ("format", "helix-trials"), "trials", changes, new()
        {
            ["neurons/id"] = Ids,
            ["spikes/time"] = batch.Times.ToArray(),
            ["spikes/neuron"] = Array.ConvertAll(batch.Neurons.ToArray(), position => (int)Ids[position - 1]),
            ["trials/offset"] = batch.Offsets.ToArray(),
            ["trials/start"] = Starts,
            ["trials/stop"] = Stops,
        });
    }

    /// <summary>A path with an @ in it names an attribute.</summary>
    public static string WriteHdf5(string path, params IEnumerable<(string Path, object? Values)> contents)
    {
        var root = new H5File();
        foreach (var (place, values) in contents.Where(entry => entry.Values is not null))
        {
            string[] names = place.Split('@')[0].Split('/');
            H5Group group = root;
            foreach (string name in names[..^1])
            {
                group.TryAdd(name, new H5Group());
                group = (H5Group)group[name];
            }

            if (place.Split('@') is [_, var attribute])
            {
                (names[^1] == "" ? root : (H5Object)group[names[^1]]).Attributes[attribute] = values!;
            }
            else
            {
                group[names[^1]] = values as H5Dataset ?? new H5Dataset(values!);
            }
        }

        root.Write(path);
        return path;
    }

    private string Write(string path, (string Name, string Value) mark, string table, (string Path, object? Values)[] changes, OrderedDictionary<string, object?> contents)
    {
        contents[$"@{mark.Name}"] = mark.Value;
        foreach (var (place, values) in Columns.Select(column => ($"{table}/{column.Key}", (object?)column.Value)).Concat(changes))
        {
            contents[place] = values;
        }

        return WriteHdf5(path, contents.Select(entry => (entry.Key, entry.Value)));
    }
}
