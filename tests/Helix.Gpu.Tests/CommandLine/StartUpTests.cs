using System.Text.Json.Nodes;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Tests.CommandLine;

/// <summary>The short cuts that keep a small job's start short change nothing that a user sees.</summary>
public sealed class StartUpTests : CommandTest
{
    [Theory]
    [InlineData("--help")]
    [InlineData("-h")]
    [InlineData("-?")]
    [InlineData("/h")]
    [InlineData("/?")]
    [InlineData("-qh")]
    public void HelpOutranksAnOtherwiseCompleteCommand(string word)
    {
        Assert.Equal(0, Status("transform", Repository.Sample, "-o", Output, word));
        Assert.Contains("helix transform data-samples", Printed, StringComparison.Ordinal);
        Assert.False(File.Exists(Output));
    }

    [Fact]
    public void JsonTextEscapesEveryCharacterAsTheLibraryDoes()
    {
        for (char character = '\0'; character < 300; character++)
        {
            var node = new JsonObject { [$"key{character}"] = $"a{character}b" };
            Assert.Equal(node.ToJsonString(), JsonText.Of(node));
        }
    }

    [Fact]
    public void JsonTextWritesEveryKindOfValueAsTheLibraryDoes()
    {
        var node = new JsonObject
        {
            ["none"] = null,
            ["empty"] = new JsonObject(),
            ["items"] = new JsonArray(true, false, -1, long.MaxValue, 1e-7, 0.1f, "", "🧠", null, new JsonArray()),
            ["parsed"] = JsonNode.Parse("""{"a": [1.50, "it's", true, null], "b": {}}"""),
        };
        Assert.Equal(node.ToJsonString(), JsonText.Of(node));
        Assert.Equal(node.ToJsonString(), JsonText.Of(node.DeepClone()));
    }
}
