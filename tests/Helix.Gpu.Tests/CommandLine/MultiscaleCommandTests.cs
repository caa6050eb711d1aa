using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class MultiscaleCommandTests : CommandTest
{
    private static object[] Decode => ["decode", Repository.Sample, "--label", "condition", "--blocks", "ignore", "--method"];

    [Fact]
    public void HarmonicsAreTestedInRisingOrder()
    {
        var summary = Run([.. Decode, "multiscale", "--harmonics", "3,1,1"]);

        Assert.Equal([1, 3], summary["harmonics"]!.AsArray().Select(entry => (int)entry!["harmonic"]!));
        Assert.Equal(0.001, (double)summary["timing_p"]!);
        Assert.InRange((double)summary["accuracy"]!, (double)summary["interval"]![0]!, (double)summary["interval"]![1]!);
    }

    [Theory]
    [InlineData("multiscale", "--top", "3")]
    [InlineData("multiscale", "--helices", "3")]
    [InlineData("multiscale", "--harmonic", "3")]
    [InlineData("multiscale", "--harmonics", "0-300")]
    [InlineData("svm", "--harmonics", "3")]
    public void OptionsThatCannotApplyAreRefused(string method, string option, string value) =>
        AssertRefused(option, [.. Decode, method, option, value]);

    [Fact]
    public void FingerprintsAreRefused()
    {
        Run("transform", Repository.Sample, "-o", Output);

        AssertRefused("needs spikes", "decode", Output, "--label", "condition", "--method", "multiscale");
    }
}
