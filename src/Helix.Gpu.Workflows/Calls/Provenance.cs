using System.Text.Json.Nodes;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Runs;
using Helix.Gpu.Workflows.Settings;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Calls;

/// <summary>What a result records of how it was made.</summary>
internal static class Provenance
{
    public static string CommandOf(Call call) =>
        FrontEnd.Command?.Line ?? $"{call.Command}, from {(OptionName.Caller == Caller.Python ? "Python" : "C#")}";

    public static JsonObject Of(Call call) => new()
    {
        ["version"] = FrontEnd.Version,
        ["command"] = CommandOf(call),
        ["options"] = FrontEnd.Command?.Options.DeepClone() ?? OptionsOf(call),
    };

    /// <param name="call">Of a method of the trials.</param>
    /// <param name="trials">The input.</param>
    /// <param name="run">Null if the call transformed nothing.</param>
    public static JsonObject Of(Call call, Trials trials, TransformSummary? run)
    {
        long bytes = 0;
        foreach (string file in trials.Files)
        {
            bytes += new FileInfo(file).Length;
        }

        var provenance = Of(call);
        string format = trials.Recording.HasSpikes ? trials.Recording.Spikes.Format : InfoRun.FingerprintFormat;
        provenance["input"] = new JsonObject { ["path"] = trials.Recording.Path, ["format"] = format, ["bytes"] = bytes };
        if (run is not null && call.Settings is ComputeSettings settings)
        {
            provenance["options"]!["harmonic"] = settings.Harmonic;
            provenance["options"]!["precision"] = OptionText.Of(settings.Precision);
            provenance["device"] = run.Device;
            provenance["run"] = ResultJson.Run(run);
        }

        return provenance;
    }

    /// <summary>The options of a call and of those before it, under the command line's names.</summary>
    private static JsonObject OptionsOf(Call call)
    {
        var options = call.Earlier is null ? [] : OptionsOf(call.Earlier);
        foreach (var (name, value) in call.Settings.Given.All)
        {
            string key = name == OptionName.Output ? "output" : name.Flag.TrimStart('-');
            bool isTrialArray = key == "trials" && value is not (string or int);
            options[key] = value switch
            {
                bool flag => flag,
                _ when isTrialArray => "arrays in memory",
                _ => OptionText.Of(value),
            };
        }

        if (call.Label is not null)
        {
            options["label"] = call.Label;
        }

        return options;
    }
}
