using System.Globalization;
using System.Text.Json.Nodes;
using Helix.Gpu.Cli;
using PureHDF;

namespace Helix.Gpu.Tests.Support;

/// <summary>Runs the command line in this process, with a folder of its own. Results are read back with PureHDF alone.</summary>
public abstract class CommandTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("helix-test-").FullName;

    protected string Input => In("input.h5");

    protected string Output => In("output.h5");

    protected string Printed { get; private set; } = "";

    protected string Errors { get; private set; } = "";

    protected JsonNode Summary => JsonNode.Parse(Printed)!;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string[] Words(params object[] words) => Array.ConvertAll(words, word => Convert.ToString(word, CultureInfo.InvariantCulture)!);

    protected static T Read<T>(string path, string dataset)
    {
        using var file = H5File.OpenRead(path);
        return file.Dataset(dataset).Read<T>();
    }

    protected static Complex[][] ReadFingerprints(string path)
    {
        using var file = H5File.OpenRead(path);
        var mu = file.Dataset("mu");
        var values = mu.Type.Size == 8 ? Array.ConvertAll(mu.Read<ComplexSingle[]>(), value => value.ToComplex()) : mu.Read<Complex[]>();
        return [.. values.Chunk((int)mu.Space.Dimensions[1])];
    }

    protected static JsonNode ReadProvenance(string path)
    {
        using var file = H5File.OpenRead(path);
        return JsonNode.Parse(file.Attribute("provenance").Read<string>())!;
    }

    protected string In(string name) => Path.Combine(Folder, name);

    protected T Read<T>(string dataset) => Read<T>(Output, dataset);

    protected int Status(params object[] words)
    {
        using StringWriter output = new(), error = new();
        int status = HelixApp.Run(Words(words), new(output, TextWriter.Synchronized(error), IsTerminal: false), CancellationToken.None);
        (Printed, Errors) = (output.ToString(), error.ToString());
        return status;
    }

    protected JsonNode Run(params object[] words)
    {
        Assert.True(Status([.. words, "--json"]) == 0, Errors);
        return Summary;
    }

    protected Complex[][] Transform(string input, params object[] options)
    {
        Run(["transform", input, "-o", Output, .. options]);
        return ReadFingerprints(Output);
    }

    /// <summary>The command exits 2 with one line that holds these words, and leaves no file behind.</summary>
    protected void AssertRefused(string naming, params object[] words) => AssertFails(2, naming, words);

    protected void AssertFails(int status, string naming, params object[] words)
    {
        // A killed run's claim may go.
        string[] claims = Directory.GetFiles(Folder, "*.claim");
        string[] before = [.. Directory.GetFileSystemEntries(Folder).Except(claims)];
        int actual = Status(words);
        Assert.True(actual == status, $"Exit status {actual}: {Errors}");
        string message = Assert.Single(Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => !line.StartsWith("warning", StringComparison.Ordinal));
        Assert.Contains(naming, message, StringComparison.Ordinal);
        Assert.Equal(before.Order(), Directory.GetFileSystemEntries(Folder).Except(claims).Order());
    }

    protected void AssertTransformRefused(string naming, string input, params object[] options) => AssertRefused(naming, ["transform", input, "-o", Output, .. options]);
}
