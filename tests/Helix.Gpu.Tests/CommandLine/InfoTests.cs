using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class InfoTests : CommandTest
{
    [Fact]
    public void WholeNumbersKeepEveryDigit()
    {
        int[] trials = [.. Enumerable.Range(0, 20)];
        (TestRecording.Random(1, 8, 300, 20) with
        {
            Columns = new()
            {
                ["image"] = Array.ConvertAll(trials, trial => 951_000_001L + trial),
                ["probe"] = Array.ConvertAll(trials, trial => trial == 0 ? double.NaN : 760_000_000.0 + trial),
            },
        }).WriteNwb(Input);
        Assert.Equal(0, Status("info", Input));
        Assert.Contains("951000001 to 951000020", Printed, StringComparison.Ordinal);
        Assert.Contains("760000001 to 760000019, 1 missing", Printed, StringComparison.Ordinal);
    }
}
