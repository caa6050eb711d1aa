using System.Text;
using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class TraceRun
{
    public static TraceResult Run(Trials trials, TraceSettings settings, Call call)
    {
        var plan = new TransformPlan(trials, settings, call);
        if (plan.Job.Chosen is null)
        {
            throw new HelixInputException($"trace needs the helices to follow: give {OptionName.Helices.Taking("K")}.");
        }

        var path = settings.CheckOutput(trials.Files);
        using var csv = path is null ? null : new CsvFile(path, isSliding: trials.Windows.TimesInTrial is not null);
        using var pass = plan.Open(plan.Job);
        List<HelixSpike>? kept = csv is null ? [] : null;
        var sink = new TraceSink(plan, settings.Tolerance, csv is null ? kept!.Add : csv.Add);
        using var spikes = pass.ReadSpikes();
        var run = pass.Run(spikes.All, sink);
        csv?.Commit();
        return new(plan.Summarise(run)) { TracedSpikes = sink.Count, Spikes = kept, Output = path?.Name, Warnings = call.Warnings };
    }

    /// <summary>Hands on each spike that belongs to a helix, in order.</summary>
    private sealed class TraceSink(TransformPlan plan, double tolerance, Action<HelixSpike> take) : IBatchSink
    {
        private readonly long[] neuronIds = plan.Experiment.Neurons.Ids;
        private readonly double[]? timesInTrial = plan.Experiment.Trials.TimesInTrial;
        private readonly List<TracedSpike> found = [];

        public long Count { get; private set; }

        public bool IsOrdered => true;

        public void Write(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                for (int column = 0; column < plan.Job.Columns; column++)
                {
                    for (int piece = 0; piece < batch.Pieces; piece++)
                    {
                        Trace(batch, trial, column, batch.Spikes(trial, piece));
                    }
                }
            }
        }

        private void Trace(TrialBatch batch, int trial, int column, SpikeSpan spikes)
        {
            int helix = plan.Job.HelixAt(column);
            var mu = batch.Row(trial)[column];
            found.Clear();
            HelixTrace.Find(spikes.TimeSpan, spikes.PositionSpan, batch.Windows[trial], plan.Job, helix, mu, tolerance, found);
            Count += found.Count;
            foreach (var (spike, residual) in found)
            {
                long neuron = neuronIds[spikes.PositionSpan[spike] - 1];
                take(new(batch.SourceRow(trial), neuron, spikes.TimeSpan[spike], helix, residual, timesInTrial?[batch.First + trial]));
            }
        }
    }

    private sealed class CsvFile(OutputPath path, bool isSliding) : IDisposable
    {
        private const int BufferedCharacters = 1 << 16;
        private readonly PendingFile file = new(path);
        private readonly StringBuilder text = new($"trial,neuron,time,helix,residual{(isSliding ? $",{TrialWindows.TimeInTrial}" : "")}\n");

        public void Add(HelixSpike spike)
        {
            text.Append(null, $"{spike.Trial},{spike.Neuron},{spike.Time},{spike.Helix},{spike.Residual:0.######}");
            if (spike.TimeInTrial is { } time)
            {
                text.Append(null, $",{time}");
            }

            text.Append('\n');
            if (text.Length > BufferedCharacters)
            {
                Flush();
            }
        }

        public void Commit()
        {
            Flush();
            file.Commit();
        }

        public void Dispose() => file.Dispose();

        private void Flush()
        {
            file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(text.ToString())));
            text.Clear();
        }
    }
}
