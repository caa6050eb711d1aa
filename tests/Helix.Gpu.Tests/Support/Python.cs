namespace Helix.Gpu.Tests.Support;

/// <summary>The system's Python, for which CI installs h5py.</summary>
internal static class Python
{
    public const string Program = "/usr/bin/python3";

    public static bool HasH5py { get; } = File.Exists(Program) && Imports("h5py");

    private static bool Imports(string module)
    {
        using var child = new Child([Program, "-c", $"import {module}"]);
        return child.Finish().Status == 0;
    }
}
