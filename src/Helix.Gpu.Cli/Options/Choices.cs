namespace Helix.Gpu.Cli.Options;

/// <summary>The command line's words for an enumeration's values, in the enumeration's order.</summary>
internal sealed class Choices<T>(params string[] names)
    where T : unmanaged, Enum
{
    public string Placeholder => string.Join('|', names);

    public string NameOf(T value) => names[(int)(object)value];

    public T Read(string option, string text) =>
        Array.IndexOf(names, text.ToLowerInvariant()) is >= 0 and int index ? (T)(object)index : throw Values.Bad(option, text, $"one of {string.Join(", ", names)}");
}

internal static class Choices
{
    public static Choices<Precision> Precisions { get; } = new("single", "double");

    public static Choices<TransformKernel> Kernels { get; } = new("auto", "direct", "fft");

    public static Choices<VerifyMode> VerifyModes { get; } = new("auto", "sample", "all", "off");
}
