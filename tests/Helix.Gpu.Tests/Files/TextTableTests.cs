using System.Text;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class TextTableTests : SourceTest
{
    [Theory]
    [InlineData("neuron,time\n", "{0},{1}\n", "utf-8")]
    [InlineData("\uFEFFTime (s),Unit\r\n", "{1},{0}.0\r\n", "utf-8")]
    [InlineData("\uFEFFNEURON\tTIME\r\n", "{0}\t{1}\r\n\r\n", "utf-16")]
    [InlineData("neuron\ttime\n", "{0}\t{1}\n", "utf-16BE")]
    [InlineData("Maus Nr. 3 – Sitzung ä\n\nneuron;time\n", "{0};{2}\n;\n", "windows-1252")]
    [InlineData("# neuron time\n", "  {0}   {1} \n", "utf-8")]
    [InlineData("", "{1} {0}\r", "utf-8")]
    [InlineData("\"cell\",\"spike_time\"\n", "\"{0}\",\"{1}\"\n", "utf-8")]
    public void ATableGivesTheSameHoweverItWasSaved(string header, string row, string encoding)
    {
        string text = header + string.Concat(Spikes.Select(spike => string.Format(null, row, spike.Id, spike.Time, $"{spike.Time}".Replace('.', ','))));
        File.WriteAllBytes(Input, (CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding)).GetBytes(text));
        Known.AssertFingerprints(Transform(Input, "--trials", Trials));
    }

    [Theory]
    [InlineData("1,20\n2,30\n", "--columns")]
    [InlineData("a,b\n1,0.5\n", "--columns")]
    [InlineData("neuron\ttime\n1\t1,234\n2\t2,500\n", "--decimal")]
    [InlineData("neuron,time\n1,0.5\n2,about 0.6\n", "line 3")]
    [InlineData("neuron,time\n1.5,0.5\n", "whole number")]
    [InlineData("neuron,time\n1,0.5\n2,0.6\n2,0,7\n3,0.8\n", "line 4")]
    [InlineData("neuron,sample\n1,500\n", "--sample-rate")]
    public void WhatIsAmbiguousOrWrongIsRefusedByName(string text, string naming) => AssertTransformRefused(naming, Write("spikes.txt", text), "--window", "0:1");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SpikesWithATrialColumnMayBeOnEitherClockAndSpillToDisk(bool fromTrialStart)
    {
        var rows = Spikes.Where(spike => spike.Time % 2 < 1 && spike.Time < 8).OrderBy(spike => spike.Id).Select(spike => $"{(int)spike.Time / 2 + 1},{spike.Id},{(fromTrialStart ? spike.Time % 2 : spike.Time)}\n");
        string outside = string.Concat(Enumerable.Repeat("1,0,1.5\n", 200_000));
        Known.AssertFingerprints(Transform(Write("spikes.csv", $"trial,neuron,time\n{outside}{string.Concat(rows)}"), "--trials", Trials, "--memory", "8M"));
        AssertWarned(fromTrialStart ? "each trial's start" : "the session's start");
    }

    [Fact]
    public void ANeuronTableChoosesAndOrdersButAStrayCellDoesNotTurnNumbersIntoText()
    {
        string folder = Kilosort(), trials = Trials;
        Only(1, 3, -1).AssertFingerprints(Transform(folder, "--trials", trials, "--neurons", Write("neurons.csv", "id,depth\n7,100\n2,20\n5,inf\n"), "--order-by", "depth"));
        AssertTransformRefused("'#DIV/0!'", folder, "--trials", trials, "--neurons", Write("neurons.csv", "id,depth\n7,100\n2,20\n5,#DIV/0!\n"), "--order-by", "depth");
    }
}
