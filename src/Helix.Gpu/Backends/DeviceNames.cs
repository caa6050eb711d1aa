using System.Globalization;

namespace Helix.Gpu.Backends;

/// <summary>Reads device names that have indices, such as cuda:0,2.</summary>
internal static class DeviceNames
{
    public static HelixInputException Unknown(string? device) => new(
        $"'{device}' is not a device; use auto, cpu, cuda, opencl, emulator or reference. Name GPUs as in cuda:1, cuda:0,2 or cuda:all.");

    /// <summary>One name for each index, in the order given.</summary>
    public static string[] Listed(string kind, string indices)
    {
        var names = new List<string>();
        foreach (string text in indices.Split(','))
        {
            if (!int.TryParse(text, NumberStyles.None, null, out int index))
            {
                throw Unknown($"{kind}:{indices}");
            }

            string name = $"{kind}:{index}";
            if (names.Contains(name))
            {
                throw new HelixInputException($"'{kind}:{indices}' names {name} twice. Name each GPU once.");
            }

            names.Add(name);
        }

        return [.. names];
    }
}
