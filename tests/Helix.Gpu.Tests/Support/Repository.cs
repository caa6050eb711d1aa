namespace Helix.Gpu.Tests.Support;

/// <summary>Files of the checkout that the tests run from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new(AppContext.BaseDirectory));

    public static string Sample => Path.Combine(Root, "data-samples", "three-conditions.h5");

    /// <summary>The program as the build left it beside the tests.</summary>
    public static string Program => Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "helix.exe" : "helix");

    public static string Fixture(string name) => Path.Combine(Root, "tests", "Helix.Gpu.Tests", "Fixtures", name);

    private static string FindRoot(DirectoryInfo folder) => folder.GetFiles("Helix.Gpu.sln").Length > 0 ? folder.FullName : FindRoot(folder.Parent!);
}
