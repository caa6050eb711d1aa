using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>The harmonics of the multiscale decoder and its tests.</summary>
internal static class HarmonicsFlag
{
    public static OptionSet<T> Harmonics<T>(this OptionSet<T> options, Func<T, IReadOnlyList<int>, T> change)
        where T : CallSettings => options.Value(
        "--harmonics", "LIST", "The harmonics of multiscale; h sees a time scale of the window over h, and 0 the counts. [default: 0-16]",
        (settings, word) => change(settings, word.Integers("whole numbers below 2³¹")));
}
