namespace Helix.Gpu.Tests.Support;

/// <summary>Writes one recording in some format. Its times are whole samples at 32 kHz, so every unit holds them exactly.</summary>
public abstract class SourceTest : CommandTest
{
    internal static readonly TestRecording Known = TestRecording.Random(5, 0, 0, 4) with
    {
        Units = [.. TestRecording.Random(5, 6, 60, 4).Units.Select(times => Array.ConvertAll(times, time => Math.Round(time * 256) / 256))],
        Ids = [0, 2, 3, 7, 11, 12],
    };

    /// <summary>In order of time.</summary>
    protected static (double Time, int Id)[] Spikes => [.. Known.Units.SelectMany((times, unit) => times.Select(time => (time, (int)Known.Ids[unit]))).Order()];

    protected string Trials => Write("trials.csv", "start_time,stop_time,side\n0,1,left\n2,3,right\n4,5,left\n6,7,right\n");

    internal static TestRecording Only(params int[] units) => Known with { Units = Array.ConvertAll(units, unit => unit < 0 ? [] : Known.Units[unit]) };

    protected string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(In(name))!);
        File.WriteAllText(In(name), text);
        return In(name);
    }

    protected string Kilosort()
    {
        Npy.Write(In("sorted/spike_times.npy"), "<u8", Array.ConvertAll(Spikes, spike => (ulong)(spike.Time * 32_000)), $"({Spikes.Length}, 1)");
        Npy.Write(In("sorted/spike_clusters.npy"), "<i4", Array.ConvertAll(Spikes, spike => spike.Id));
        Write("sorted/params.py", "dat_path = r'C:\\x.bin'\r\nsample_rate = 3.2e+04  # Hz\r\n");
        return In("sorted");
    }

    protected void AssertWarned(string words) => Assert.Contains(words, Errors, StringComparison.Ordinal);
}
