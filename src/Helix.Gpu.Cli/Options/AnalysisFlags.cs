using Helix.Gpu.Analysis;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>The options that analyze shares with the command of one analysis. Each is given the property that it sets.</summary>
internal static class AnalysisFlags
{
    public static Option<string> Label(bool required) =>
        new("--label") { HelpName = "COLUMN", Description = "The trial column that holds the conditions.", Required = required };

    public static Option<string> Paths() => new("--paths")
    {
        HelpName = "FILE|SERIES",
        Description = "A table with the columns trial (the row, from 0), x and y; or a SpatialSeries of the NWB input.",
    };

    public static OptionSet<T> Null<T>(this OptionSet<T> options, Func<T, NullModel, T> change)
        where T : CallSettings => options.Choice(
        "--null", ["shift", "uniform", "relabel", "jitter", "trials"],
        "What trials are compared with; uniform is the paper's, and trials discounts locking to the stimulus. [default: shift]",
        (settings, index) => change(settings, (NullModel)index));

    public static OptionSet<T> Surrogates<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings =>
        options.Integer("--surrogates", "N", $"Surrogates for each trial. [default: {new SignificanceSettings().Surrogates}]", change);

    public static OptionSet<T> Jitter<T>(this OptionSet<T> options, Func<T, double, T> change)
        where T : CallSettings => options.Number("--jitter", "SECONDS", "The width of the jitter null's bins.", change);

    public static OptionSet<T> Analytic<T>(this OptionSet<T> options, Func<T, T> change)
        where T : CallSettings => options.Flag("--analytic", "Take p from the tail of a random walk, with no surrogates (shift and uniform).", change);

    public static OptionSet<T> Alpha<T>(this OptionSet<T> options, Func<T, double, T> change)
        where T : CallSettings =>
        options.Number("--alpha", "LEVEL", $"A helix counts as significant at or below this p. [default: {new SignificanceSettings().Alpha}]", change);

    public static OptionSet<T> Blocks<T>(this OptionSet<T> options, Func<T, BlockHandling, T> change)
        where T : CallSettings => options.Choice(
        "--blocks", ["auto", "ignore"], "Guard against drift where labels come in blocks; ignore is for trials sorted afterwards. [default: auto]",
        (settings, index) => change(settings, (BlockHandling)index));

    public static OptionSet<T> Dimensions<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings =>
        options.Integer("--dimensions", "N", $"Dimensions of the embedding. [default: {new CompareSettings().Dimensions}]", change);

    public static OptionSet<T> Clusters<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings => options.Integer("--clusters", "K", "Clusters for k-means. [default: one for each label, or 3]", change);

    public static OptionSet<T> Top<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings =>
        options.Integer("--top", "K", "The SVM takes the K best helices of each training fold. [default: 10, or all of --helices]", change);

    public static OptionSet<T> Folds<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings => options.Integer("--folds", "N", $"Folds of the cross-validation. [default: {new DecodeSettings().Folds}]", change);

    public static OptionSet<T> Permutations<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings => options.Integer("--permutations", "N", "Repeat with shuffled labels, for a p-value. [default: 0]", change);

    public static OptionSet<T> Epochs<T>(this OptionSet<T> options, Func<T, Epoch[], T> change)
        where T : CallSettings => options.Repeated(
        "--epoch", "NAME=COLUMN:A:B", "Also decode this window around an event. Repeat for each epoch.",
        (settings, texts) => change(settings, Array.ConvertAll(texts, ParseEpoch)));

    public static OptionSet<T> Integer<T>(this OptionSet<T> options, string name, string placeholder, string description, Func<T, int, T> change)
        where T : CallSettings => options.Value(name, placeholder, description, (settings, word) => change(settings, word.Integer()));

    public static OptionSet<T> Number<T>(this OptionSet<T> options, string name, string placeholder, string description, Func<T, double, T> change)
        where T : CallSettings => options.Value(name, placeholder, description, (settings, word) => change(settings, word.Number()));

    private static Epoch ParseEpoch(string text)
    {
        var word = new Word("--epoch", text);
        if (text.Split('=', 2) is not [{ Length: > 0 } name, var rest] || rest.Split(':') is not [_, .., var from, var to] parts)
        {
            throw word.Bad("NAME=COLUMN:A:B, such as delay=go_cue_time:-0.5:0");
        }

        // A column's name may hold colons of its own.
        string column = string.Join(':', parts[..^2]);
        return new(name, column, (word with { Text = $"{from}:{to}" }).Window());
    }
}
