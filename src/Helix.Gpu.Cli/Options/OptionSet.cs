using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>The options that fill one record of settings. Each says how its words change the record; the rest keep their defaults.</summary>
internal sealed class OptionSet<T>(T defaults)
    where T : CallSettings
{
    private readonly List<Option> symbols = [];
    private readonly List<Func<T, Invocation, T>> changes = [];

    /// <summary>For the help to quote.</summary>
    public T Defaults => defaults;

    public IReadOnlyList<Option> Symbols => symbols;

    public OptionSet<T> Value(string name, string placeholder, string description, Func<T, Word, T> change) =>
        Value(new(name) { HelpName = placeholder, Description = description }, change);

    public OptionSet<T> Value(Option<string> option, Func<T, Word, T> change) =>
        Add(option, (settings, call) => change(settings, new(option.Name, call[option]!)));

    /// <summary>The change is given the word's index, so the words stand in the order of their enumeration.</summary>
    public OptionSet<T> Choice(string name, string[] words, string description, Func<T, int, T> change) =>
        Value(name, string.Join('|', words), description, (settings, word) => change(settings, word.IndexIn(words)));

    public OptionSet<T> Repeated(string name, string placeholder, string description, Func<T, string[], T> change)
    {
        var option = new Option<string[]>(name) { HelpName = placeholder, Description = description };
        return Add(option, (settings, call) => change(settings, call[option]));
    }

    public OptionSet<T> Flag(string name, string description, Func<T, T> change)
    {
        var option = new Option<bool>(name) { Description = description };
        return Add(option, (settings, call) => call[option] ? change(settings) : settings);
    }

    public T Read(Invocation call)
    {
        var settings = call.Attach(defaults);
        for (int at = 0; at < symbols.Count; at++)
        {
            settings = call.Has(symbols[at]) ? changes[at](settings, call) : settings;
        }

        return settings;
    }

    private OptionSet<T> Add(Option option, Func<T, Invocation, T> change)
    {
        symbols.Add(option);
        changes.Add(change);
        return this;
    }
}
