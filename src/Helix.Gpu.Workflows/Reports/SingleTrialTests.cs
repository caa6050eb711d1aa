using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Report;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>Takes each row's p-values, from any thread: writes them, and counts them within rows and over all.</summary>
internal sealed class SingleTrialTests(ResultWriter writer, int rows, int columns, Labels? labels, double alpha)
{
    private readonly PValueCounts own = new(alpha);
    private readonly PValueCounts uniform = new(alpha);
    private readonly double[] leastP = new double[rows];

    /// <summary>Null without labels.</summary>
    public SignificantShare? Share { get; } = labels is null ? null : new(labels, columns, alpha);

    /// <summary>The row with the least p.</summary>
    public int Example => Array.IndexOf(leastP, leastP.Min());

    public void Add(int row, PValues values)
    {
        writer.Write(row, values);
        own.Add(values);
        Share?.Add(row, values.Fdr);
        leastP[row] = values.P.Min();
    }

    /// <summary>For the paper's null, which is counted beside any other.</summary>
    public void AddUniform(PValues values) => uniform.Add(values);

    public SignificanceFindings Finish(SignificanceOptions test)
    {
        var papers = test.Null == NullModel.Uniform ? own : uniform;
        var (discoveries, threshold) = own.Overall.Decide();
        var ofExample = new PValues(columns);
        writer.Read(Example, ofExample);
        return new(test, own.WithinRows, papers.WithinRows, Array.ConvertAll(ofExample.P, p => p < threshold))
        {
            Overall = discoveries,
            OverallUniform = papers.Overall.Decide().Count,
        };
    }

    private sealed class PValueCounts(double alpha)
    {
        public SignificantCounts WithinRows { get; } = new(alpha);

        public OverallDiscoveries Overall { get; } = new(alpha);

        public void Add(PValues values)
        {
            WithinRows.Add(values);
            Overall.Add(values.P);
        }
    }
}
