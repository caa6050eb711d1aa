using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Helix.Gpu.Benchmarks;

if (args is ["host-pass"])
{
    HostPass.Run();
    return 0;
}

// In this process, so that the columns can read each case's measured error.
var config = DefaultConfig.Instance
    .AddJob(Job.ShortRun.WithToolchain(InProcessNoEmitToolchain.Instance).AsDefault())
    .AddDiagnoser(MemoryDiagnoser.Default)
    .AddColumn(WorkloadColumn.SpikeRate, WorkloadColumn.Error);
var switcher = BenchmarkSwitcher.FromTypes([typeof(TransformBenchmarks), typeof(SignificanceBenchmarks)]);
var summaries = switcher.Run(args.Length > 0 ? args : ["--filter", "*"], config);
return summaries.SelectMany(summary => summary.Reports).All(report => report.Success && report.ResultStatistics is not null) ? 0 : 1;
