using System.Text.Json.Nodes;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Batches;

public sealed class SubmitTests : CommandTest
{
    private const string Awkward = "it's \"$HOME\" `id` 100%j *";

    [SkippableFact]
    public void OnARealSlurmARequeuedTaskResumesAndTheMergeIsTheUnshardedResult()
    {
        Skip.IfNot(LocalSlurm.IsInstalled, "Needs slurmctld, slurmd, slurm-client and munge.");
        using var slurm = new LocalSlurm();
        string folder = Directory.CreateDirectory(In(Awkward)).FullName, parts = Path.Combine(folder, "out put.h5.parts");
        File.Copy(Repository.Sample, Path.Combine(folder, $"{Awkward}.h5"));
        string[] submit = [Repository.Program, "submit", "--shards", "2", "--json", "--mem", "600M", "--time=5"], job = ["--", .. ResumeTests.SlowJob, $"{Awkward}.h5", "-o", "out put.h5"];
        using (var refused = new Child([.. submit, "-p", "none", .. job], slurm.Environment, folder))
        {
            var (status, _, errors) = refused.Finish();
            Assert.Matches("^2 .*invalid partition", $"{status} {errors}");
        }

        var ids = JsonNode.Parse(Child.Run([.. submit, "-p", "short", .. job], slurm.Environment, folder))!;
        string task = $"{ids["array_job"]}_0";
        Child.WaitUntil(() => ResumeTests.HasSavedWork(Path.Combine(parts, ".helix-shard-0-of-2.h5.journal")));
        Assert.NotNull(slurm.Try("scontrol", "requeue", task));
        Assert.Matches("(?s)Restarts=1.*TimeLimit=00:05:00.*MinMemoryNode=600M", slurm.Try("scontrol", "show", "job", task));
        Child.WaitUntil(() => slurm.Try("squeue", "--noheader") == "");

        string log = File.ReadAllText(Path.Combine(parts, "shard-0.log"));
        Assert.Contains("An earlier run had done", log, StringComparison.Ordinal);
        Assert.DoesNotMatch("[\u001b\r]", log);
        Assert.Equal(["merge.log", "shard-0.log", "shard-1.log"], Directory.GetFiles(parts).Select(Path.GetFileName).Order());
        Run([.. ResumeTests.SlowJob, Repository.Sample, "-o", Output]);
        ShardTests.AssertSameResult(Output, Path.Combine(folder, "out put.h5"));
    }

    [SkippableFact]
    public void TheDryRunIsAScriptThatDoesTheJob()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        string output = In($"{Awkward}.h5");
        string script = (string)JsonNode.Parse(DryRun("--gres", "gpu:a100:2", "-c4", "-A", "lab", "--merge-option=--partition=cpu", "--json", "--", "transform", Repository.Sample, $"--output={output}"))!["script"]!;
        Assert.Contains("a shard uses one", Errors, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(Folder));

        // This sbatch notes its options, and runs the script at once for each task.
        Child.Run(["sh", "-c", $$"""sbatch() { echo "$*" >> options; cat > job; for i in 0 1; do SLURM_ARRAY_TASK_ID=$i sh job >&2; case "$*" in *--array*) ;; *) break; esac; done; echo '7;name'; }{{"\n" + script}}"""], folder: Folder);
        Transform(Repository.Sample);
        ShardTests.AssertSameResult(Output, output);
        string[] options = File.ReadAllLines(In("options"));
        Assert.Matches("--array=0-1 .*--requeue .* --gres gpu:a100:2 -c4 -A lab$", options[0]);
        Assert.Matches("--dependency=afterok:7 .*merge.log -A lab --partition=cpu --clusters=name$", options[1]);
    }

    [Theory]
    [InlineData("after --", "transform", "IN", "-o", "OUT")]
    [InlineData("after --", "--", "compare", "IN", "-o", "OUT")]
    [InlineData("--array", "--array=1-3", "--", "transform", "IN", "-o", "OUT")]
    [InlineData("not an option for sbatch", "--mem=4G", "job.sh", "--", "transform", "IN", "-o", "OUT")]
    [InlineData("--output", "--", "transform", "IN")]
    [InlineData("does not exist", "--", "transform", "missing.nwb", "-o", "OUT")]
    [InlineData("--shard does not apply", "--", "transform", "IN", "-o", "OUT", "--shard", "0/2")]
    [InlineData("--jitter", "--", "significance", "IN", "-o", "OUT", "--null", "jitter")]
    [InlineData("line break", "--", "transform", "IN", "-o", "OUT", "--align", "a\nHELIX_SCRIPT")]
    public void MistakesAreFoundBeforeTheQueue(string naming, params string[] words) =>
        AssertRefused(naming, ["submit", "--shards", 2, "--dry-run", .. words.Select(word => word switch { "IN" => Repository.Sample, "OUT" => Output, _ => word })]);

    private string DryRun(params string[] words)
    {
        Assert.True(Status(["submit", "--shards=2", "--dry-run", .. words]) == 0, Errors);
        return Printed;
    }
}
