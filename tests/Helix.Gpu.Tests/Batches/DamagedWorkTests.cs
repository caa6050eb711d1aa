using System.Text;
using System.Text.Json.Nodes;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.Batches;

public sealed class DamagedWorkTests : SavedWorkTest
{
    private const int Rows = 75, RecordBytes = 32;

    protected override SignificanceSettings Job => new() { Surrogates = 20, Threads = 1 };

    [Theory]
    [InlineData("first fingerprint", Rows - 1)]
    [InlineData("last p", Rows - 1)]
    [InlineData("cut", 0)]
    [InlineData("zeroed", 0)]
    [InlineData("missing", 0)]
    [InlineData("replaced", 0)]
    [InlineData("folder", 0)]
    [InlineData("torn", Rows - 1)]
    [InlineData("middle", Rows - 1)]
    [InlineData("header", 0)]
    public void WhatIsDamagedIsComputedAgain(string damage, int intact)
    {
        StopWhen(progress => progress.Stage == LastStage);
        Damage(damage);
        var resumed = Resume();
        Assert.Equal(intact, resumed.ResumedTrials);
        Assert.Single(resumed.Warnings, warning => warning.Contains("damaged", StringComparison.Ordinal));
        AssertAsUnbroken(resumed);
    }

    [Fact]
    public void NoMutationOfTheJournalChangesARow()
    {
        StopWhen(progress => progress.Stage == LastStage);
        byte[] journal = File.ReadAllBytes(Journal), partial = File.ReadAllBytes(Partial);
        Assert.Equal(Rows, Resume().ResumedTrials);
        byte[] expected = Bits();
        var random = new Random(1);
        for (int round = 0; round < 12; round++)
        {
            int at = random.Next(round % 2 == 0 ? journal.Length : Array.IndexOf(journal, (byte)'\n'));
            File.Delete(Output);
            File.WriteAllBytes(Partial, partial);
            File.WriteAllBytes(Journal, [.. journal[..at], (byte)random.Next(256), .. journal[(at + random.Next(3))..]]);
            Resume();
            Assert.Equal(expected, Bits());
        }

        byte[] Bits() => [.. Read<byte[]>("mu"), .. Read<byte[]>("p"), .. Read<byte[]>("p_fwer"), .. Read<byte[]>("trials/spike_count")];
    }

    [Fact]
    public void RowsWithoutChecksumsAreComputedAgain()
    {
        StopWhen(progress => progress.Stage == LastStage);
        var header = JsonNode.Parse(File.ReadLines(Journal).First())!.AsObject();
        header.Remove("checksum");
        File.WriteAllBytes(Journal, [.. Encoding.UTF8.GetBytes(header.ToJsonString() + "\n"), 1, .. new byte[23]]);
        var resumed = Resume();
        Assert.Equal(0, resumed.ResumedTrials);
        Assert.Single(resumed.Warnings, warning => warning.Contains("without checksums", StringComparison.Ordinal));
        AssertAsUnbroken(resumed);
    }

    [Theory]
    [InlineData("last p")]
    [InlineData("renamed over")]
    public void RowsThatChangeUnderTheJobAreNotPublished(string damage)
    {
        // Windows lets no second writer at the open file.
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        var failure = Assert.Throws<HelixException>(
            () => Resume(progress => Damage(progress == new StageProgress(LastStage, 0) ? damage : "")));
        Assert.Contains("changed while the job ran", failure.Message, StringComparison.Ordinal);
        Assert.False(File.Exists(Output));
        AssertAsUnbroken(Resume());
    }

    protected override SignificanceResult Compute(SignificanceSettings settings)
    {
        using var recording = Recording.Open(Repository.Sample);
        return recording.Trials().Significance(settings);
    }

    private void Damage(string damage)
    {
        switch (damage)
        {
            case "first fingerprint": Flip(Partial, 50); break;
            case "last p": Flip(Partial, ^1); break;
            case "cut": Edit(Partial, bytes => bytes[..1000]); break;
            case "zeroed": Edit(Partial, bytes => new byte[bytes.Length]); break;
            case "missing": File.Delete(Partial); break;
            case "replaced": Edit(Partial, bytes => [.. Enumerable.Repeat((byte)0xAB, 3 * bytes.Length)]); break;
            case "torn": Edit(Journal, bytes => bytes[..^5]); break;
            case "middle": Flip(Journal, ^(30 * RecordBytes)); break;
            case "header": Flip(Journal, 12); break;
            case "folder":
                File.Delete(Partial);
                Directory.CreateDirectory(Partial);
                break;
            case "renamed over":
                File.WriteAllBytes(In("other"), new byte[100]);
                File.Move(In("other"), Partial, overwrite: true);
                break;
        }
    }
}
