using System.Reflection;
using Helix.Gpu.Native.Protocol;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Native;

/// <summary>Sets a record of settings from options under the command line's names. So a new property is a new option in Python too.</summary>
internal static class OptionBinder
{
    // A property's option is its name in snake case, but for these.
    private static readonly Dictionary<string, string> Renamed = new()
    {
        [nameof(ComputeSettings.MemoryBytes)] = "memory",
        [nameof(ComputeSettings.SimdBits)] = "simd",
        [nameof(SignificanceSettings.JitterSeconds)] = "jitter",
        [nameof(DecodeSettings.Epochs)] = "epoch",
        [nameof(OpenSettings.DecimalMark)] = "decimal",
        [nameof(TrialSettings.Table)] = "trials",
        [nameof(SimulateSettings.Conditions)] = "condition",
    };

    public static T Bind<T>(Argument options)
        where T : CallSettings, new()
    {
        var settings = Job.Attach(new T());
        foreach (var option in options.Entries())
        {
            var property = PropertyFor(typeof(T), option);
            if (!option.IsNull)
            {
                // The settings are still ours alone, so their init accessors may be called. Each checks its value.
                object value = OptionValues.Read(option, property.PropertyType);
                property.SetValue(settings, value, BindingFlags.DoNotWrapExceptions, null, null, null);
            }
        }

        return settings;
    }

    public static string[] NamesOf(Type settings) => [.. OptionsOf(settings).Select(NameOf)];

    private static PropertyInfo PropertyFor(Type settings, Argument option)
    {
        if (settings == typeof(TrialSettings) && option is { Name: "neurons", IsText: true })
        {
            return settings.GetProperty(nameof(TrialSettings.NeuronTable))!;
        }

        string name = option.Name;
        return Array.Find(OptionsOf(settings), property => NameOf(property) == name)
            ?? throw new OptionException($"There is no option '{name}' here. There are: {string.Join(", ", NamesOf(settings).Order())}.");
    }

    private static PropertyInfo[] OptionsOf(Type settings) => Array.FindAll(settings.GetProperties(), IsOption);

    private static bool IsOption(PropertyInfo property)
    {
        bool comesOtherwise = property.DeclaringType == typeof(TrialSettings) && property.Name
            is nameof(TrialSettings.Starts) or nameof(TrialSettings.Stops) or nameof(TrialSettings.Columns) or nameof(TrialSettings.NeuronTable);
        return property.CanWrite && property.DeclaringType != typeof(CallSettings) && !comesOtherwise;
    }

    private static string NameOf(PropertyInfo property) =>
        Renamed.GetValueOrDefault(property.Name) ?? JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);
}
