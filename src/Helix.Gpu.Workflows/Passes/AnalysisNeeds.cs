using Helix.Gpu.Analysis;
using Helix.Gpu.Distances;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>The memory that a call's analyses take once the fingerprints are there, from the sizes alone.</summary>
internal sealed class AnalysisNeeds(ComputeSettings settings, TrialLabels labelled, int neurons, int columns, int threads)
{
    // The tables and buffers of a transform of sums, at the lengths that need most.
    private const double TransformBytesPerNeuron = 400;

    private int Rows => labelled.Windows.Count;

    /// <summary>No stage needs more.</summary>
    public double Most => settings switch
    {
        CompareSettings => Distances,
        PathsSettings => Distances + Paths,
        ContrastSettings => Math.Max(Contrast(testsTiming: true), TransformBytesPerNeuron * neurons),
        DecodeSettings decoding => Decoding(decoding, decoding.Method),
        SignificanceSettings { Null: NullModel.Trials } => Coordination(((SignificanceSettings)settings).ToAnalysisOptions().Surrogates),
        AnalyzeSettings report => Report(report),
        _ => 0,
    };

    private double Distances => DistanceMatrix.Bytes(Rows) + (settings is CompareSettings { Output: null } ? 4.0 * Rows * Rows : 0);

    private double Paths
    {
        get
        {
            int sampled = Math.Min(Rows, StratifiedSample.MostTrials);
            return sampled * (4.0 * sampled + 8.0 * (labelled.Labels?.Count ?? 0));
        }
    }

    /// <summary>Refuses, before any spike is read, what is sure not to fit.</summary>
    public void Require(Resources resources, bool testsTiming)
    {
        if (settings is CompareSettings or PathsSettings or DecodeSettings { Method: DecodeMethod.Centroid })
        {
            resources.Require(Distances, DistanceMatrix.Subject(Rows));
        }
        else if (settings is ContrastSettings)
        {
            resources.Require(Contrast(testsTiming), Analysis.Contrast.Subject(labelled.Labels!, columns));
        }
    }

    private double Contrast(bool testsTiming) => Analysis.Contrast.Bytes(labelled.Labels!, columns, testsTiming, threads);

    private double Decoding(DecodeSettings decoding, DecodeMethod method)
    {
        int labels = labelled.Labels!.Count;
        int positions = labelled.Windows.TimesInTrial?.Distinct().Count() ?? 0;
        int taken = Math.Min(decoding.ToAnalysisOptions(new()).Top ?? int.MaxValue, columns);
        double decoder = method switch
        {
            DecodeMethod.Centroid => Distances,
            DecodeMethod.Multiscale => Multiscale.Bytes(
                Math.Min(Rows, StratifiedSample.MostTrials), neurons, labels, decoding.Harmonics.Count, threads),
            _ => SvmDecoder.RowBytes(Rows, taken, decoding.Folds, columns) + SvmDecoder.BytesPerFold(Rows, taken),
        };
        return Math.Max(decoder, WindowDecoder.ConfusionBytes(labels, labelled.Labels.Groups.Length < Rows ? positions : 0));
    }

    /// <summary>As if all rows were one another's donors.</summary>
    private double Coordination(int surrogates) =>
        (8.0 * Rows + TransformBytesPerNeuron * (threads + 1)) * neurons + 64.0 * columns + 24.0 * surrogates + ByteSize.MiB;

    /// <summary>The distances are not counted: a report does without them, and says what they would take.</summary>
    private double Report(AnalyzeSettings report)
    {
        double most = Coordination(report.ToSignificanceOptions()?.Surrogates ?? 0);
        if (labelled.Labels is null)
        {
            return most;
        }

        double decoders = Math.Max(Decoding(report.Decoding, DecodeMethod.Svm), Decoding(report.Decoding, DecodeMethod.Multiscale));
        most = Math.Max(most, Math.Max(Contrast(testsTiming: true), decoders));
        return report.Paths is null ? most : Math.Max(most, Paths);
    }
}
