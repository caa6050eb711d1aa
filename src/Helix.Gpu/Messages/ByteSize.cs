namespace Helix.Gpu.Messages;

/// <summary>Sizes in messages, in binary units.</summary>
internal static class ByteSize
{
    public const long MiB = 1 << 20;
    public const long GiB = 1 << 30;

    public static string Format(double bytes) => bytes switch
    {
        >= 1024.0 * GiB => $"{bytes / GiB / 1024:0.#} TiB",
        >= GiB => $"{bytes / GiB:0.#} GiB",
        >= MiB => $"{bytes / MiB:0.#} MiB",
        _ => $"{bytes / 1024:0.#} KiB",
    };
}
