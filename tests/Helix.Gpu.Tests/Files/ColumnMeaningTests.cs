using Helix.Gpu.IO.Containers.Unicode;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

/// <summary>NWB files that h5py writes as the schema has them, with two trials and three units.</summary>
public sealed class ColumnMeaningTests : CommandTest
{
    private const string Base = """
        import sys, h5py, numpy as np
        f = h5py.File(sys.argv[1], "w")
        f.attrs["nwb_version"] = "2.10.0"
        units, trials = f.create_group("units"), f.create_group("intervals/trials")
        units.update(id=[0, 1, 2], spike_times=[0.1, 1.2, 0.3, 1.4, 0.5], spike_times_index=[2, 4, 5])
        trials.update(start_time=[0.0, 1.0], stop_time=[1.0, 2.0])

        """;

    private static TestRecording Four => TestRecording.OfFixtures;

    [Theory]
    [InlineData("angle=90", 1L)]
    [InlineData("angle<100", 0L, 1L)]
    [InlineData("angle!=90.0", 0L, 3L)]
    [InlineData("angle=null", 2L)]
    [InlineData("rate>9", 1L, 3L)]
    [InlineData("rate=10 Hz", 1L)]
    [InlineData("drink=cafe\u0301", 0L, 2L)]
    public void TextIsFilteredAsWhatItMeans(string condition, params long[] rows)
    {
        Four.WriteNwb(
            Input,
            ("intervals/trials/angle", new[] { "0.0", "90.0", "null", "180.0" }),
            ("intervals/trials/rate", new[] { "2 Hz", "10 Hz", "", "100 Hz" }),
            ("intervals/trials/drink", new[] { "caf\u00e9", "eau", "cafe\u0301", "eau" }));
        Transform(Input, "--trials-where", condition);
        Assert.Equal(rows, Read<long[]>("trials/row"));
    }

    [Fact]
    public void AnEventInTextKeepsItsUnit()
    {
        string[] onsets = [.. Four.Starts.Select(start => $"{1000 * start + 250} ms")];
        Four.WriteNwb(Input, ("intervals/trials/onset", onsets), ("intervals/trials/rate", new[] { "1 Hz", "2 Hz", "3 Hz", "4 Hz" }));
        AssertTransformRefused("not a time", Input, "--align", "rate", "--window", "0:0.5");
        AssertTransformRefused("is in Hz", Input, "--trials-where", "rate>1 kHz");
        Transform(Input, "--align", "onset", "--window", "0:0.5");
        Assert.Equal(Four.Starts.Select(start => start + 0.25), Read<double[]>("trials/start"));
    }

    [Fact]
    public void ALabelHasOneFormAndNullIsNone()
    {
        Four.WriteNwb(
            Input, ("intervals/trials/drink", new[] { "cafe\u0301", "eau", "caf\u00e9", "eau" }), ("intervals/trials/angle", new[] { "10", "null", "5", "10" }));
        Assert.Equal(["caf\u00e9", "eau"], Labels("drink"));
        Assert.Equal(["5", "10"], Labels("angle"));
        Assert.Equal(1, (int)Summary["unlabelled_trials"]!);
    }

    [Theory]
    [InlineData("\u1e69", "s\u0307\u0323")]
    [InlineData("\u212b", "\u00c5")]
    [InlineData("\ud55c", "\u1112\u1161\u11ab")]
    [InlineData("\u304c", "\u304b\u3099")]
    public void CanonicallyEqualTextsHaveOneForm(string one, string other)
    {
        Assert.Equal(CanonicalText.Of(one), CanonicalText.Of(other));
        Assert.NotEqual(CanonicalText.Of(one), CanonicalText.Of(other[..^1]));
    }

    [Fact]
    public void OnlyColumnsThatCouldBeALabelAreSuggested()
    {
        string[] sides = [.. Enumerable.Range(0, 30).Select(trial => trial % 2 == 0 ? "left" : "right")];
        TestRecording.Random(1, 3, 50, 30).WriteNwb(Input, ("intervals/trials/side", sides), ("intervals/trials/mouse", new int[30]));
        AssertRefused("could be a label: side.", "decode", Input, "--label", "sid");
    }

    [SkippableFact]
    public void TypesSayWhatIsAnIndexOrAnEnumeration()
    {
        WriteWithPython("""
            trials.update(image=["cat", "dog"], image_index=[7, 3], tags=["a", "b"], tags_index=[0, 2], angle=[1, 0], levels=[90, 45, 0])
            trials.attrs["colnames"] = ["start_time", "stop_time", "image", "image_index", "tags", "angle"]
            trials["image_index"].attrs["neurodata_type"], trials["tags_index"].attrs["neurodata_type"] = "VectorData", "VectorIndex"
            trials["angle"].attrs.update(neurodata_type="EnumData", elements=trials["levels"].ref)
            """);
        AssertRefused("'tags' is ragged", "decode", Input, "--label", "tags");
        Transform(Input);
        Assert.Equal([45, 90], Read<long[]>("trials/angle"));
        Assert.Equal([7, 3], Read<long[]>("trials/image_index"));
        Assert.Equal(["cat", "dog"], Run("compare", Output, "--label", "image", "-o", In("compared.h5"))["labels"]!.AsArray().Select(label => (string)label!));
    }

    [SkippableTheory]
    [InlineData("units.update(electrodes=[1, 0, 0, 1, 1], electrodes_index=[1, 3, 5]); units['electrodes'].attrs['table'] = table.ref", "VISp CA1 VISp")]
    [InlineData("units.update(electrodes=[1, 0, 1], electrodes_index=[2, 2, 3])", "CA1+VISp  VISp")]
    [InlineData("units.update(peak_channel_id=[10, 11, 10])", "CA1 VISp CA1")]
    public void UnitsTakeTheirAreaFromTheirElectrodes(string link, string areas)
    {
        WriteWithPython($"table = f.create_group('general/extracellular_ephys/electrodes')\ntable.update(id=[10, 11], location=['CA1', 'VISp'])\n{link}");
        Transform(Input);
        Assert.Equal(areas.Split(' '), Read<string[]>("neurons/location"));
    }

    [SkippableFact]
    public void AnEventsTableGivesTrials()
    {
        WriteWithPython("f.create_group('events/licks').update(id=[0, 1], timestamp=[0.25, 1.0], duration=[0.5, 0.75])");
        Transform(Input, "--trials", "licks");
        Assert.Equal([0.75, 1.75], Read<double[]>("trials/stop"));
    }

    [Fact]
    public void WindowsOutsideTheirTrialsAreReported()
    {
        Four.WriteNwb(Input, ("intervals/trials/change_time", new[] { 0.5, 0.5, 0.6, 0.4 }));
        Transform(Input, "--window", "-0.5:0");
        Assert.DoesNotContain("outside", Errors, StringComparison.Ordinal);
        Transform(Input, "--align", "change_time", "--window", "0:0.3");
        Assert.Matches("In 3 trials .* outside .* change_time", Errors);
    }

    [Theory]
    [InlineData(20f, false)]
    [InlineData(20_000f, true)]
    public void CoarseTimesAreReported(float start, bool isCoarse)
    {
        var late = new TestRecording([[start + 0.05]], [start], [start + 0.1]);
        late.WriteNwb(Input, ("units/spike_times", new[] { start + 0.05f }), ("intervals/trials/start_time", new[] { start }));
        Transform(Input);
        Assert.Equal(isCoarse, Errors.Contains("spike times are stored as float32", StringComparison.Ordinal));
        Assert.Equal(isCoarse, Errors.Contains("start_time is stored as float32", StringComparison.Ordinal));
    }

    private string[] Labels(string column) => [.. Run("compare", Input, "--label", column, "-o", Output)["labels"]!.AsArray().Select(label => (string)label!)];

    private void WriteWithPython(string changes)
    {
        Skip.IfNot(Python.HasH5py, "Needs h5py.");
        Child.Run([Python.Program, "-c", Base + changes, Input]);
    }
}
