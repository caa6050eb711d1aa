using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Results;

/// <summary>A fingerprint file open for reading. Rows are read as they are needed.</summary>
internal sealed class FingerprintFile : IDisposable
{
    private readonly ThreadLocal<NumberReader> readers;

    private FingerprintFile(Hdf5File file)
    {
        File = file;
        file.CheckFormatVersion();
        var mu = file.Dataset("mu");
        var (rows, columns) = mu.Shape is [var height, var width]
            ? (Limits.CheckTrials(height, mu.Place), Limits.CheckNeurons(width, mu.Place))
            : throw new HelixInputException($"{mu.Place} must be trials × helices. Write the file again.");
        var values = mu.ComplexParts();
        NumberArray PerTrial(string name) => file.Dataset($"trials/{name}").Vector().Expect(rows, "one for each row of /mu");
        var trials = new TrialSelection(
            Starts: PerTrial("start").ToDoubles(),
            Stops: PerTrial("stop").ToDoubles(),
            Rows: PerTrial("row").ToIntegers(),
            Columns: Hdf5Table.Read(file, "trials", rows, "start", "stop", "row"));
        bool repeatsARow = rows > 1 && Enumerable.Range(1, rows - 1).Any(row => trials.Rows[row] == trials.Rows[row - 1]);
        Trials = trials with { IsSliding = repeatsARow };
        Trials = Trials with { AreClocksSeparate = () => TrialClocks.LookSeparate(TrialSpans()) };
        NeuronIds = file.Dataset("neurons/id").Vector().ToIntegers();
        Precision = values.Type.Size == 8 ? Precision.Double : Precision.Single;
        readers = new(values.OpenReader);
        long[] helices = file.Dataset("helices").Vector().Expect(columns, "one for each column of /mu").ToIntegers();
        if (Array.Exists(helices, helix => helix < 0 || helix > NeuronIds.Length))
        {
            throw new HelixInputException($"{file.Path} is damaged: /helices does not fit its neurons. Copy or compute it again.");
        }

        Fingerprints = new(rows, Array.ConvertAll(helices, helix => (int)helix), (trial, first, target) =>
        {
            long firstValue = (long)trial * columns + first;
            var parts = MemoryMarshal.Cast<ComplexSingle, float>(target);
            readers.Value!.Read(2 * firstValue, parts);
            if (!ArePlausible(parts))
            {
                throw new HelixInputException($"{mu.Place} is damaged: row {trial} holds an impossible value. Copy or compute it again.");
            }
        });
    }

    public Hdf5File File { get; }

    public FingerprintSet Fingerprints { get; }

    public TrialSelection Trials { get; }

    public long[] NeuronIds { get; }

    public Precision Precision { get; }

    /// <summary>Null if the path is anything else.</summary>
    public static FingerprintFile? TryOpen(string path)
    {
        var file = System.IO.File.Exists(path) && Hdf5File.IsHdf5(path) ? new Hdf5File(path) : null;
        FingerprintFile? opened = null;
        try
        {
            return opened = file?.TextAttribute("", "format") == ResultWriter.Fingerprints ? new(file!) : null;
        }
        finally
        {
            (opened is null ? file : null)?.Dispose();
        }
    }

    /// <summary>A dataset with a value for each of /mu's, such as /p_fdr; null if there is none.</summary>
    public NumberArray? PerValue(string name) =>
        File.IsDataset(name) ? File.Dataset(name).Numbers().Expect((long)Fingerprints.Count * Fingerprints.Columns, "as many as /mu") : null;

    public void Dispose()
    {
        readers.Dispose();
        File.Dispose();
    }

    /// <summary>No checksum covers /mu. A NaN, or a value that no count of spikes reaches, would spoil every analysis.</summary>
    [MethodImpl(Hot)]
    private static bool ArePlausible(ReadOnlySpan<float> parts)
    {
        const float Largest = 1e12f;
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(parts);
        bool arePlausible = true;
        foreach (var vector in vectors)
        {
            arePlausible &= Vector.LessThanAll(Vector.Abs(vector), new Vector<float>(Largest));
        }

        foreach (float part in parts[(vectors.Length * Vector<float>.Count)..])
        {
            arePlausible &= Math.Abs(part) < Largest;
        }

        return arePlausible;
    }

    /// <summary>Each trial from the start of its first window to the end of its last.</summary>
    private IEnumerable<Window> TrialSpans() => Enumerable.Range(0, Trials.Count)
        .GroupBy(row => Trials.Rows[row])
        .Select(rows => new Window(rows.Min(row => Trials.Starts[row]), rows.Max(row => Trials.Stops[row])));
}
