namespace Helix.Gpu.Cli.Options;

/// <summary>Options take their values as text, which <see cref="Values"/> reads, so that errors give the valid range.</summary>
internal static class Define
{
    public static Option<string> Value(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string> Alpha() => Value("--alpha", "LEVEL", "A helix counts as significant at or below this p. [default: 0.05]");

    public static double GetAlpha(this Invocation call, Option<string> option) => call.Get(option, Values.Alpha) ?? 0.05;

    public static Option<string> Dimensions() => Value("--dimensions", "N", "Dimensions of the embedding. [default: 3]");

    public static int GetDimensions(this Invocation call, Option<string> option) => call.Get(option, Values.Integer(1, 100)) ?? 3;

    public static Option<string> Clusters() => Value("--clusters", "K", "Clusters for k-means. [default: one for each label, or 3]");

    public static int? GetClusters(this Invocation call, Option<string> option) => call.Get(option, Values.Integer(1, 100_000));

    public static Option<string> Seed() => Value("--seed", "N", "The seed of all random numbers. [default: 0]");
}
