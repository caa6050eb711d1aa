using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class SpikeTableTests : SourceTest
{
    private static string Rows(Func<int, double, string> row) =>
        string.Concat(Spikes.Select(spike => row(Array.IndexOf(Known.Ids, spike.Id), spike.Time) + "\n"));

    [Theory]
    [InlineData("run/spikes-1-0.dat", "sender\ttime_ms\n", "sender\ttime_ms\tV_m\n")]
    [InlineData("run/spikes-1-0.gdf", "", "")]
    public void NestMetersAreNotSpikes(string name, string header, string meterHeader)
    {
        Write(name, header + Rows((unit, time) => $"{unit}\t{time * 1000:F5}\t"));
        string meter = Write("run/meter-2-0.dat", $"{meterHeader}1\t1.000\t-65.2\n1\t2.000\t-65.1\n");
        Known.AssertFingerprints(Transform(In("run"), "--trials", Trials));
        AssertWarned("meter-2-0.dat");
        File.Delete(Output);
        AssertTransformRefused("voltmeter", meter, "--window", "0:1");
    }

    [Fact]
    public void NestStepsNeedTheirRate()
    {
        string steps = Write("spikes.gdf", Rows((unit, time) => $"{unit}\t{time * 32_000}\t"));
        AssertTransformRefused("--sample-rate", steps, "--window", "0:1");
        Known.AssertFingerprints(Transform(steps, "--trials", Trials, "--sample-rate", 32_000));
    }

    [Fact]
    public void PlexonUnitsAreNumberedWithinChannelsAndZeroIsUnsorted()
    {
        string rows = Rows((unit, time) => $"{9 + unit / 2},{1 + unit % 2},{time}");
        string table = Write("sorted.csv", $"Channel,Unit,Timestamp\n9,0,0.5\n{rows}");
        Known.AssertFingerprints(Transform(table, "--trials", Trials));
        AssertWarned("unsorted");
        Assert.Equal([9, 9, 10, 10, 11, 11], Read<long[]>("neurons/channel"));
        Transform(table, "--trials", Trials, "--keep-noise", "--force");
        Assert.Equal([0, 1, 2, 1, 2, 1, 2], Read<long[]>("neurons/unit"));
    }

    [Fact]
    public void UniqueIdsStayAndAWanderingUnitIsAmbiguous()
    {
        string text = "channel,unit,time\n" + Rows((unit, time) => $"{9 - unit / 2},{Known.Ids[unit] + 10},{time}");
        string wandering = Write("wandering.csv", $"{text}1,10,100\n");
        Known.AssertFingerprints(Transform(wandering, "--trials", Trials));
        AssertWarned("--columns");
        Known.AssertFingerprints(Transform(wandering, "--trials", Trials, "--columns", "-,neuron,time"));
        Assert.Equal(7, Transform(wandering, "--trials", Trials, "--columns", "channel,neuron,time", "--force")[0].Length);
        Known.AssertFingerprints(Transform(Write("unique.csv", text), "--trials", Trials, "--force"));
        Assert.Equal(Known.Ids.Select(id => id + 10), Read<long[]>("neurons/id"));
    }

    [Fact]
    public void NamesAreInNaturalOrder()
    {
        string table = Write("named.csv", "unit,time\n" + Rows((unit, time) => $"u{unit + 8},{time}"));
        Known.AssertFingerprints(Transform(table, "--trials", Trials));
        Assert.Equal(["u8", "u9", "u10", "u11", "u12", "u13"], Read<string[]>("neurons/name"));
    }

    [Theory]
    [InlineData("i,t\n", 1)]
    [InlineData("unit,time_ms\n-,-\n", 1e3)]
    [InlineData("unit,time\n-,ms\n", 1e3)]
    [InlineData("unit,time\n#,[ms]\n", 1e3)]
    [InlineData("unit,Time (µs)\n", 1e6)]
    [InlineData("5\" probe\nunit,\"time\r\n(ms)\"\n", 1e3)]
    public void TheHeaderGivesTheUnit(string header, double perSecond) => Known.AssertFingerprints(
        Transform(Write("spikes.csv", header + Rows((unit, time) => $"{unit},{time * perSecond}")), "--trials", Trials));

    [Theory]
    [InlineData("#VALUE!\t1\n0.25\t2\n0.5\t1\n", "line 1 has '#VALUE!'")]
    [InlineData("title\n0.1x,1\n0.25,2\n0.5,1\n", "line 2 has '0.1x'")]
    [InlineData("a\ftitle\n\nunit,time,note\r\n-,s,\r\n# c\r\n\r\n1,0.5,\"a\r\nb\"\r\n2,x,c\r\n", "line 9 has 'x'")]
    [InlineData("unit,time\n1,0.5\n# 5\" probe\n2,0.6\n# 6\" probe\n2,0.7\n", "line 3 has a quotation mark")]
    [InlineData("unit,time_ms\n-,s\n1,0.5\n", "says otherwise")]
    [InlineData("unit,time\na,0.5\nb,0.6\n,0.7\n", "line 4")]
    [InlineData("unit,time\na,0.5\nb,0.25\nTotal,0.75\n", "line 4 has 'Total'")]
    public void ErrorsNameTheirLine(string text, string naming) => AssertTransformRefused(naming, Write("s.txt", text), "--window", "0:1");

    [Theory]
    [InlineData(2)]
    [InlineData(400_000)]
    public void AnUnclosedQuotationMarkIsBadInput(int rows)
    {
        string table = Write("spikes.csv", "unit,time\n1,0.5\n2,\"0.6\n" + string.Concat(Enumerable.Repeat("1,0.75\n", rows)));
        AssertTransformRefused("line 3", table, "--window", "0:1");
    }
}
