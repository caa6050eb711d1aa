using Helix.Gpu.Cli.Slurm;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Batches;

public sealed class SbatchOptionTests : CommandTest
{
    [Theory]
    [InlineData("--gres=tmp:100,gpu:1 -A lab", "--gres=tmp:100 -A lab", false)]
    [InlineData("--gres gpu:a100:1,gpu:v100,lscratch:9", "--gres=lscratch:9", true)]
    [InlineData("--gres=gres/gpu:2", "", true)]
    [InlineData("--gres=shard:4", "", false)]
    [InlineData("--tres-per-task=cpu=4,gres/gpu:a100=2,license/x=1", "--tres-per-task=license/x=1", true)]
    [InlineData("--tres-per gres/gpu=1 --tres-bind=gres/gpu:closest", "", false)]
    [InlineData("-QvG 2 --mem=4G --mem-per-g=1G", "-v --mem=4G", true)]
    [InlineData("--gpus-per-n=a100:1 --cpus-per-t 4 -n1", "-n1", false)]
    public void TheMergeTakesNoGpuHoweverItIsSpelt(string given, string forMerge, bool asksForSeveral)
    {
        var options = new SbatchOptions(given.Split(' '));
        Assert.Equal(forMerge, string.Join(' ', options.ForMerge));
        Assert.Equal(asksForSeveral, options.AsksForSeveralGpus);
    }

    [SkippableFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void TheMergeFollowsAQuietArrayToItsCluster()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        File.WriteAllText(In("sbatch"), $"""
            #!/bin/sh
            cat > /dev/null
            echo "$* gpus=$SBATCH_GPUS" >> '{In("calls")}'
            case " $* " in *" -Q "* | *" --qui "*) ;; *) echo '41;beta'; echo 'Have a nice day' ;; esac
            """);
        File.SetUnixFileMode(In("sbatch"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        var environment = new Dictionary<string, string> { ["PATH"] = $"{Folder}:/usr/bin:/bin", ["SBATCH_GPUS"] = "1" };
        Child.Run([Repository.Program, "submit", "--shards", "2", "-Q", "--qui", "-Malpha,beta", "--", "transform", Repository.Sample, "-o", Output], environment);

        string[] calls = File.ReadAllLines(In("calls"));
        Assert.EndsWith("-Malpha,beta gpus=1", calls[0], StringComparison.Ordinal);
        Assert.Matches("afterok:41 .* --clusters=beta gpus=$", calls[1]);
    }
}
