using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace Helix.Gpu.Benchmarks;

/// <summary>A column worked out from a case's spikes, its error and its mean time in nanoseconds.</summary>
internal sealed class WorkloadColumn(string name, string legend, Func<int, double, double, string> format) : IColumn
{
    public static WorkloadColumn SpikeRate { get; } = new("M spikes/s", "Millions of spikes a second", (spikes, _, time) => $"{spikes * 1e3 / time:N1}");

    public static WorkloadColumn Error { get; } = new("vs reference", "Relative error on sampled trials and helices", (_, error, _) => $"{error:0.0e0}");

    public string Id => name;

    public string ColumnName => name;

    public string Legend => legend;

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public bool IsNumeric => true;

    public UnitType UnitType => UnitType.Dimensionless;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase) =>
        summary[benchmarkCase]?.ResultStatistics is { } time
        && Workload.Measured.TryGetValue((benchmarkCase.Descriptor.WorkloadMethod.Name, (int)benchmarkCase.Parameters["Neurons"]), out var measured)
            ? format(measured.Spikes, measured.Error, time.Mean)
            : "-";

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

    public bool IsAvailable(Summary summary) => summary.BenchmarksCases.Any(each => each.Descriptor.Type == typeof(TransformBenchmarks));

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;
}
