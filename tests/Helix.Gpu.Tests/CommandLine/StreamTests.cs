using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

/// <summary>The program as a process of its own, started by a shell, in which $HELIX is the program and $SAMPLE the sample.</summary>
public sealed class StreamTests : CommandTest
{
    private const string Warned = "transform spikes.csv --window 0:1 -o output.h5";

    [SkippableTheory]
    [InlineData($"{Warned} 2>/dev/full", 0)]
    [InlineData($"{Warned} >/dev/full", 0)]
    [InlineData($"{Warned} <&- >&- 2>&-", 0)]
    [InlineData($"{Warned} --json >/dev/full", 1)]
    public void AResultIsWrittenWhateverBecomesOfTheStreams(string words, int status)
    {
        File.WriteAllText(In("spikes.csv"), "time,neuron\n0.25,1\n0.5,5\n");
        Assert.Equal(status, Shell($"\"$HELIX\" {words}").Status);
        Patterns.AssertClose([new(-0.5, -0.5), new(-0.5, 0.5)], ReadFingerprints(Output)[0], 1e-6);
    }

    [SkippableTheory]
    [InlineData("--version >&-", 1, "it is closed")]
    [InlineData("--help >/dev/full", 1, "No space")]
    [InlineData("info \"$SAMPLE\" >/dev/full", 1, "No space")]
    [InlineData("info missing.h5 2>/dev/full", 2, "")]
    [InlineData("no-such-command 2>&-", 2, "")]
    public void AnAnswerThatIsLostFailsInOneLine(string words, int status, string naming)
    {
        var (actual, _, errors) = Shell($"\"$HELIX\" {words}");
        Assert.Equal(status, actual);
        Assert.Contains(naming, errors, StringComparison.Ordinal);
        Assert.InRange(errors.Count('\n'), 0, 1);
    }

    [SkippableTheory]
    [InlineData("\"$HELIX\" simulate -o \"$odd.h5\"")]
    [InlineData("ln -s \"$odd.h5\" link.h5; \"$HELIX\" simulate -o link.h5")]
    [InlineData("mkdir \"$odd\"; cd \"$odd\"; \"$HELIX\" analyze \"$SAMPLE\" -o report")]
    [InlineData("top=$PWD; mkdir \"$odd\"; cd \"$odd\"; \"$HELIX\" submit --shards 2 --dry-run -- transform \"$SAMPLE\" -o \"$top/output.h5\"")]
    public void ANameThatIsNotUtf8NeverBecomesAnother(string script)
    {
        // .NET cannot remove such names, so the shell does.
        var (status, _, errors) = Shell($"odd=$(printf 'M\\374ller'); ({script}); status=$?; rm -rf \"$odd\" link.h5; exit $status");
        Assert.Equal(2, status);
        Assert.Contains("not UTF-8", errors, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(Folder));
    }

    [SkippableFact]
    public void TheScriptOfSubmitNamesTheSameFilesInAnyLocale()
    {
        File.Copy(Repository.Sample, In("Müller 左 \uFFFD.h5"));
        Shell("LC_ALL=de_DE.ISO-8859-1 \"$HELIX\" submit --shards 2 --dry-run -- transform M*.h5 -o output.h5 > script");
        Assert.Contains("'Müller 左 \uFFFD.h5'", File.ReadAllText(In("script")), StringComparison.Ordinal);
    }

    private (int Status, string Output, string Errors) Shell(string script)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs a POSIX shell, /dev/full and file names of any bytes.");
        using var shell = new Child(["sh", "-c", script], new Dictionary<string, string> { ["HELIX"] = Repository.Program, ["SAMPLE"] = Repository.Sample }, Folder);
        return shell.Finish();
    }
}
