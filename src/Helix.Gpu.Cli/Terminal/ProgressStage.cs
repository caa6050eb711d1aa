using System.Diagnostics;
using Spectre.Console;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>The progress of one stage: a bar on a terminal, plain lines in a log, and nothing if it ends quickly.</summary>
internal sealed class ProgressStage : IDisposable
{
    private readonly string name;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly ManualResetEventSlim ended = new();
    private readonly Thread display;
    private double share;

    public ProgressStage(string name, Streams streams)
    {
        this.name = name;
        display = new(() => Show(streams)) { IsBackground = true };
        display.Start();
    }

    public static string TimeLeft(double share, TimeSpan elapsed) => (share > 0 ? elapsed.TotalSeconds * (1 - share) / share : double.NaN) switch
    {
        < 90 and var seconds => $"about {Math.Ceiling(seconds):0} s left",
        < 5400 and var seconds => $"about {seconds / 60:0} min left",
        >= 5400 and var seconds => $"about {seconds / 3600:0.#} h left",
        _ => "time left not known yet",
    };

    public void Report(double done) => Volatile.Write(ref share, done);

    public void Dispose()
    {
        ended.Set();
        display.Join();
        ended.Dispose();
    }

    private void Show(Streams streams)
    {
        if (!streams.IsTerminal)
        {
            // Ever more seldom, so that a day's job leaves a short log.
            for (int wait = 2_000; !ended.Wait(wait); wait = Math.Min(2 * wait, 300_000))
            {
                streams.Error.WriteLine($"{name}: {Math.Floor(100 * share)} % done, {TimeLeft(share, Stopwatch.GetElapsedTime(started))}");
            }
        }
        else if (!ended.Wait(500))
        {
            try
            {
                ShowBar(streams.Error);
            }
            catch (IOException)
            {
                // The terminal has gone. The job need not.
            }
        }
    }

    // A method of its own, so that Spectre.Console is loaded only when a bar is drawn.
    private void ShowBar(TextWriter terminal) => AnsiConsole
        .Create(new() { Out = new AnsiConsoleOutput(terminal), Interactive = InteractionSupport.Yes })
        .Progress()
        .AutoClear(true)
        .Columns(new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new TaskDescriptionColumn())
        .Start(context =>
        {
            var task = context.AddTask(name, maxValue: 1);
            do
            {
                task.Value = share;
                task.Description = $"{name}, {TimeLeft(share, Stopwatch.GetElapsedTime(started))}";
            }
            while (!ended.Wait(100));
        });
}
