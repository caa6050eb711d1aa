using System.Runtime.InteropServices;
using Helix.Gpu.Cli.Terminal;

namespace Helix.Gpu.Cli.Slurm;

/// <summary>A job array with a task for each shard, and the merge that follows it. Parts and logs go to a folder beside the output.</summary>
/// <param name="command">A transform or significance command, without its output.</param>
/// <param name="output">Absolute.</param>
/// <param name="shards">How many.</param>
internal sealed class ArrayPlan(string[] command, string output, int shards)
{
    public string Folder => $"{output}.parts";

    // The number of shards is in the name, so parts of an earlier split are never picked up.
    private string Suffix => $"-of-{shards}.h5";

    private string Prefix => ShellWords.Quote(Path.Combine(Folder, "shard-"));

    public SlurmJob Array(SbatchOptions given) => new(
        [$"--array=0-{shards - 1}", "--job-name=helix", .. Common("shard-%a.log"), .. given.ForArray],
        Script($"{ShellWords.Join(command)} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --resume -o {Prefix}\"$SLURM_ARRAY_TASK_ID\"{Suffix}"));

    public SlurmJob Merge(SbatchOptions given, string[] more, bool force) => new(
        ["--kill-on-invalid-dep=yes", "--job-name=helix-merge", .. Common("merge.log"), .. given.ForMerge, .. more],
        Script(MergeWords(force)))
    {
        Unset = SbatchOptions.GpuVariables,
    };

    public string MergeWords(bool force) => $"merge {Prefix}*{Suffix} --remove-parts{(force ? " --force" : "")} -o {ShellWords.Quote(output)}";

    /// <summary>This very program, with the runtime that it runs on: a job's PATH may hold neither.</summary>
    private static string[] Script(string words)
    {
        string runtime = Path.TrimEndingDirectorySeparator(RuntimeEnvironment.GetRuntimeDirectory());
        bool isSelfContained = runtime == Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);
        string dotnet = Path.GetFullPath(Path.Combine(runtime, "../../../dotnet"));
        string[] program = isSelfContained ? [Environment.ProcessPath!] : [dotnet, typeof(ArrayPlan).Assembly.Location];
        string folder = Environment.CurrentDirectory;
        if (!Directory.Exists(folder))
        {
            throw new CommandException($"The name of the current folder, {folder}, is not UTF-8, so the job could not return to it. Submit from another.");
        }

        return ["#!/bin/sh", $"cd {ShellWords.Quote(folder)} || exit 1", $"exec {ShellWords.Join(program)} {words}"];
    }

    // In a log's name sbatch expands %, and expands nothing if there is a backslash; then its own default name must do.
    private string[] Common(string log)
    {
        string[] options = ["--requeue", "--open-mode=append"];
        string escaped = Folder.Replace("%", "%%", StringComparison.Ordinal);
        return Folder.Contains('\\', StringComparison.Ordinal) ? options : [.. options, $"--output={escaped}/{log}"];
    }
}
