using Helix.Gpu.Cli;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Fuzzing;

/// <summary>The options' small languages, and saved work.</summary>
public sealed class CommandFuzzTests : FuzzTest
{
    [Theory]
    [InlineData("transform", "--window", "-0.5:1")]
    [InlineData("transform", "--sliding", "0.5:0.25")]
    [InlineData("transform", "--helices", "1,2-4")]
    [InlineData("transform", "--neurons", "0-3,7")]
    [InlineData("transform", "--memory", "64M")]
    [InlineData("transform", "--shard", "0/2")]
    [InlineData("transform", "--trials-where", "start_time<=4")]
    [InlineData("transform", "--trials-where", "side=left,right")]
    [InlineData("transform", "--columns", "time,neuron,-")]
    [InlineData("transform", "--time-offset", "0.5")]
    [InlineData("transform", "--device", "cpu")]
    [InlineData("decode", "--harmonics", "0-2,4")]
    [InlineData("analyze", "--epoch", "cue=start_time:0:0.5")]
    [InlineData("simulate", "--condition", "2,3@0.25")]
    public void AnOption(string command, string option, string value)
    {
        string spikes = Write("spikes.txt", string.Join('\n', Spikes.Select(spike => string.Join(' ', Words(spike.Time, spike.Id, 0)))));
        string[] input = option == "--columns" ? [spikes] : [Kilosort()];
        string[] memory = option == "--memory" ? [] : ["--memory", "32M"];
        string[] words = command switch
        {
            "simulate" => ["--trials", "2", "--neurons", "8", "-o", Output],

            // An unknown label ends these once the option has been parsed and checked.
            "decode" => [.. input, "--trials", Trials, "--method", "multiscale", "--label", "unknown"],
            "analyze" => [.. input, "--trials", Trials, "--label", "unknown", "-o", In("report")],
            _ => [.. input, "--trials", Trials, .. memory, "--threads", "1", "-o", Output],
        };
        bool isPlain = command is "transform" or "simulate";
        Assert.True(Survives([command, .. words, $"{option}={value}"]) == isPlain, Errors);
        Assert.True(isPlain || Errors.Contains("unknown", StringComparison.Ordinal), Errors);
        Fuzz($"{option} {value}", random =>
        {
            // No command line can hold a zero.
            string damaged = Mutations.OfText(value, random).Replace('\0', ' ');
            var failure = Record.Exception(() => Survives([command, .. words, $"{option}={damaged}"]));
            Assert.True(failure is null, $"'{damaged}': {failure?.Message}");
        });
    }

    [Fact]
    public void TheJournal()
    {
        string journal = In(".helix-output.h5.journal");
        string[] job =
            ["significance", Repository.Sample, "--null", "jitter", "--jitter", "0.05", "--surrogates", "500", "--threads", "1", "--resume"];
        Run([.. job, "-o", In("whole.h5")]);
        double[] expected = Read<double[]>(In("whole.h5"), "p");
        for (int delay = 1; !Batches.ResumeTests.HasSavedWork(journal); delay = delay % 2000 + 1 + delay / 4)
        {
            File.Delete(Output);
            using var stop = new CancellationTokenSource();
            var run = new Thread(() => HelixApp.Run([.. job, "-o", Output], new(TextWriter.Null, TextWriter.Null, false), stop.Token));
            run.Start();
            run.Join(delay);
            stop.Cancel();
            run.Join();
        }

        var saved = Directory.GetFiles(Folder, ".helix-*").ToDictionary(path => path, File.ReadAllBytes);
        Fuzz("the journal", cases: Math.Max(1, Cases / 4), attempt: random =>
        {
            File.Delete(Output);
            foreach (var (path, bytes) in saved)
            {
                File.WriteAllBytes(path, path == journal ? Mutations.OfBytes(bytes, random) : bytes);
            }

            if (Survives([.. job, "-o", Output]))
            {
                Assert.Equal(expected, Read<double[]>("p"));
            }
        });
    }
}
