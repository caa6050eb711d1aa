using System.Collections;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows.Settings;

/// <summary>An option's value as files and messages record it, which is as the command line writes it.</summary>
internal static class OptionText
{
    public static string Of(object value) => value switch
    {
        string text => text,
        TimeUnit.Seconds => "s",
        TimeUnit.Milliseconds => "ms",
        Enum choice => choice.ToString().ToLowerInvariant(),
        ValueTuple<double, double> range => $"{range.Item1}:{range.Item2}",
        ValueTuple<int, int> shard => $"{shard.Item1}/{shard.Item2}",
        Epoch epoch => $"{epoch.Name}={epoch.Align}:{Of(epoch.Window)}",
        IEnumerable items => List(items.Cast<object>()),
        _ => $"{value}",
    };

    // Every job writes these three, and naming an enumeration's value by reflection is slow to start.
    public static string Of(Precision precision) => precision == Precision.Single ? "single" : "double";

    public static string Of(TransformKernel kernel) => kernel switch
    {
        TransformKernel.Direct => "direct",
        TransformKernel.Fft => "fft",
        _ => "auto",
    };

    public static string Of(VerifyMode mode) => mode switch
    {
        VerifyMode.Sample => "sample",
        VerifyMode.All => "all",
        VerifyMode.Off => "off",
        _ => "auto",
    };

    /// <summary>Only the items that are shown become text, since a range can hold millions.</summary>
    private static string List(IEnumerable<object> items)
    {
        const int MostShown = 40;
        string shown = Wording.List(items.Take(MostShown).Select(Of)).Replace(", ", ",", StringComparison.Ordinal);
        int more = items.Count() - MostShown;
        return more > 0 ? $"{shown} and {more:N0} more" : shown;
    }
}
