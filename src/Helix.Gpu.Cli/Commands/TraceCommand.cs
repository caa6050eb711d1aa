using System.Text;
using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Commands;

internal sealed class TraceCommand : HelixCommand
{
    private readonly InputOptions input = new();
    private readonly OutputOptions output = new("The CSV file to write.");
    private readonly Option<string> tolerance = Define.Value("--tolerance", "SHARE", "How far from the helix a spike may lie, as a share of the window. [default: 0.05]");
    private readonly ComputeOptions compute = new();

    public TraceCommand()
        : base("trace", "List the spikes that make the chosen --helices.", "helix trace data-samples/three-conditions.h5 --helices 2,8 -o spikes.csv") =>
        Accept([.. input.Symbols, .. output.Symbols, tolerance, .. compute.Symbols]);

    protected override void Run(Invocation call)
    {
        double share = call.Get(tolerance, Values.Number(0, 0.5)) ?? HelixTrace.DefaultTolerance;
        using var recording = input.Open(call);
        using var run = new TransformRun(call, recording, input, compute, job => job.Chosen is null ? throw new HelixInputException("trace needs the helices to follow: give --helices K.") : job);
        var path = output.Read(call, run.Experiment.Files);
        using var file = new PendingFile(path);
        var sink = new CsvSink(file, run.Job, run.Experiment.Neurons.Ids, share, run.Trials.TimesInTrial);
        var result = run.Run(sink);
        file.Commit();
        var summary = run.Summary(result);
        summary["traced_spikes"] = sink.Lines;
        call.Reporter.Summarise(summary, $"Wrote {path.Name}: {Wording.Count(sink.Lines, "row")} from {run.Describe(result)}.");
    }

    private sealed class CsvSink(PendingFile file, TransformJob job, long[] neuronIds, double tolerance, double[]? timesInTrial) : IBatchSink
    {
        private readonly StringBuilder text = new($"trial,neuron,time,helix,residual{(timesInTrial is null ? "" : $",{TrialWindows.TimeInTrial}")}\n");
        private readonly List<TracedSpike> found = [];

        public long Lines { get; private set; }

        public bool IsOrdered => true;

        public void Write(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                for (int column = 0; column < job.Columns; column++)
                {
                    for (int piece = 0; piece < batch.Pieces; piece++)
                    {
                        Trace(batch, trial, column, batch.Spikes(trial, piece));
                    }
                }
            }

            Flush(0);
        }

        private void Trace(TrialBatch batch, int trial, int column, SpikeSpan spikes)
        {
            found.Clear();
            HelixTrace.Find(spikes.TimeSpan, spikes.PositionSpan, batch.Windows[trial], job, job.HelixAt(column), batch.Row(trial)[column], tolerance, found);
            Lines += found.Count;
            string ending = timesInTrial is null ? "" : $",{timesInTrial[batch.First + trial]}";
            foreach (var (spike, residual) in found)
            {
                text.Append(null, $"{batch.SourceRow(trial)},{neuronIds[spikes.PositionSpan[spike] - 1]},{spikes.TimeSpan[spike]},{job.HelixAt(column)},{residual:0.######}{ending}\n");
                Flush(1 << 16);
            }
        }

        private void Flush(int least)
        {
            if (text.Length > least)
            {
                file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(text.ToString())));
                text.Clear();
            }
        }
    }
}
