using System.Diagnostics;

namespace Helix.Gpu.Tests.Support;

/// <summary>Another program, run to its end or killed when the test ends.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> errors;

    public Child(IReadOnlyList<string> words, IReadOnlyDictionary<string, string>? environment = null, string? folder = null)
    {
        var start = new ProcessStartInfo(words[0], words.Skip(1)) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = folder };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public int Id => process.Id;

    public static bool IsInstalled(string program) =>
        $"{Environment.GetEnvironmentVariable("PATH")}".Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, program)));

    /// <summary>Returns what it printed, and fails the test unless it succeeds.</summary>
    public static string Run(IReadOnlyList<string> words, IReadOnlyDictionary<string, string>? environment = null, string? folder = null)
    {
        using var child = new Child(words, environment, folder);
        var (status, printed, complaints) = child.Finish();
        Assert.True(status == 0, $"{words[0]} exited with {status}: {printed}{complaints}");
        return printed;
    }

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(() => { Thread.Sleep(20); return condition(); }, TimeSpan.FromMinutes(3)), "Timed out.");

    public (int Status, string Output, string Errors) Finish()
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(15)), "Timed out.");
        return (process.ExitCode, output.Result, errors.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
