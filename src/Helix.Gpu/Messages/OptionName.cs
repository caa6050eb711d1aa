namespace Helix.Gpu.Messages;

/// <summary>Who is to read a message.</summary>
internal enum Caller
{
    CSharp,
    Command,
    Python,
}

/// <summary>
/// An option as a message names it: the flag on the command line, the property to a C# program, the keyword to a Python one.
/// Like the language of <see cref="System.Globalization.CultureInfo.CurrentUICulture"/>, the spelling follows the caller across threads.
/// </summary>
internal sealed record OptionName(string Property, string Flag)
{
    private static readonly AsyncLocal<Caller> CurrentCaller = new();

    public static Caller Caller
    {
        get => CurrentCaller.Value;
        set => CurrentCaller.Value = value;
    }

    public static bool SpeltAsFlags => Caller == Caller.Command;

    public static OptionName Population => new(nameof(Population), "--population");

    public static OptionName Variable => new(nameof(Variable), "--variable");

    public static OptionName Columns => new(nameof(Columns), "--columns");

    public static OptionName TimeUnit => new(nameof(TimeUnit), "--time-unit");

    public static OptionName SampleRate => new(nameof(SampleRate), "--sample-rate");

    public static OptionName TimeOffset => new(nameof(TimeOffset), "--time-offset");

    public static OptionName Encoding => new(nameof(Encoding), "--encoding");

    public static OptionName DecimalMark => new(nameof(DecimalMark), "--decimal");

    public static OptionName Table => new(nameof(Table), "--trials");

    public static OptionName TrialsWhere => new(nameof(TrialsWhere), "--trials-where");

    public static OptionName Align => new(nameof(Align), "--align");

    public static OptionName Window => new(nameof(Window), "--window");

    public static OptionName Sliding => new(nameof(Sliding), "--sliding");

    public static OptionName KeepInvalid => new(nameof(KeepInvalid), "--keep-invalid");

    public static OptionName SpikeClock => new(nameof(SpikeClock), "--spike-clock");

    public static OptionName Neurons => new(nameof(Neurons), "--neurons");

    public static OptionName NeuronsWhere => new(nameof(NeuronsWhere), "--neurons-where");

    public static OptionName OrderBy => new(nameof(OrderBy), "--order-by");

    public static OptionName KeepNoise => new(nameof(KeepNoise), "--keep-noise");

    public static OptionName Events => new(nameof(Events), "--events");

    public static OptionName BurstSigma => new(nameof(BurstSigma), "--burst-sigma");

    public static OptionName BurstThreshold => new(nameof(BurstThreshold), "--burst-threshold");

    public static OptionName Helices => new(nameof(Helices), "--helices");

    public static OptionName Harmonic => new(nameof(Harmonic), "--harmonic");

    public static OptionName Precision => new(nameof(Precision), "--precision");

    public static OptionName Device => new(nameof(Device), "--device");

    public static OptionName Kernel => new(nameof(Kernel), "--kernel");

    public static OptionName Verify => new(nameof(Verify), "--verify");

    public static OptionName Threads => new(nameof(Threads), "--threads");

    public static OptionName MemoryBytes => new(nameof(MemoryBytes), "--memory");

    public static OptionName SimdBits => new(nameof(SimdBits), "--simd");

    public static OptionName Seed => new(nameof(Seed), "--seed");

    public static OptionName Output => new(nameof(Output), "-o") { Keyword = "output" };

    public static OptionName Force => new(nameof(Force), "--force");

    public static OptionName Shard => new(nameof(Shard), "--shard");

    public static OptionName Resume => new(nameof(Resume), "--resume");

    public static OptionName Null => new(nameof(Null), "--null");

    public static OptionName Surrogates => new(nameof(Surrogates), "--surrogates");

    public static OptionName JitterSeconds => new(nameof(JitterSeconds), "--jitter");

    public static OptionName Analytic => new(nameof(Analytic), "--analytic");

    public static OptionName Alpha => new(nameof(Alpha), "--alpha");

    public static OptionName Tolerance => new(nameof(Tolerance), "--tolerance");

    public static OptionName Dimensions => new(nameof(Dimensions), "--dimensions");

    public static OptionName Clusters => new(nameof(Clusters), "--clusters");

    public static OptionName Method => new(nameof(Method), "--method");

    public static OptionName Top => new(nameof(Top), "--top");

    public static OptionName Folds => new(nameof(Folds), "--folds");

    public static OptionName Permutations => new(nameof(Permutations), "--permutations");

    public static OptionName Epochs => new(nameof(Epochs), "--epoch");

    public static OptionName Blocks => new(nameof(Blocks), "--blocks");

    public static OptionName Harmonics => new(nameof(Harmonics), "--harmonics");

    public static OptionName Duration => new(nameof(Duration), "--duration");

    public static OptionName Tables => new(nameof(Tables), "--tables");

    public static OptionName Figure => new(nameof(Figure), "--figure");

    public static OptionName Runs => new(nameof(Runs), "--runs");

    public static OptionName Label => new("the label", "--label");

    public static OptionName Merge => new("Shards.Merge", "helix merge") { Keyword = "helix_gpu.merge" };

    public static OptionName Significance => new("Trials.Significance", "helix significance") { Keyword = "Trials.significance" };

    public static OptionName Paths => new(nameof(Paths), "--paths");

    /// <summary>Python's name, where that is not the flag with underscores.</summary>
    public string? Keyword { get; init; }

    /// <summary>The option with a placeholder for its value, which only the command line shows: "--window A:B", or "Window".</summary>
    public string Taking(string placeholder) => SpeltAsFlags ? $"{Flag} {placeholder}" : ToString();

    /// <summary>The option with a value: "--time-unit samples", "TimeUnit = TimeUnit.Samples" or time_unit="samples".</summary>
    public string SetTo(string word, string code) => Caller switch
    {
        Caller.Command => $"{Flag} {word}",
        Caller.Python => $"{this}={InPython(word, code)}",
        _ => $"{Property} = {code}",
    };

    /// <summary>The option with a value that is written alike in both.</summary>
    public string SetTo(long value) => SetTo($"{value}", $"{value}");

    /// <summary>The option with a size of at least this many bytes.</summary>
    public string SetToBytes(double bytes)
    {
        double mebibytes = Math.Ceiling(bytes / ByteSize.MiB);
        return SetTo($"{mebibytes:0}M", $"{mebibytes:0}L << 20");
    }

    public override string ToString() => Caller switch
    {
        Caller.Command => Flag,
        Caller.Python => Keyword ?? Flag.TrimStart('-').Replace('-', '_'),
        _ => Property,
    };

    /// <summary>Numbers, pairs and lists are as in C#. Choices and sizes are the command line's words.</summary>
    private static string InPython(string word, string code) =>
        code == word || code[0] is '(' or '[' ? code : $"\"{word.Replace(" or ", "\" or \"", StringComparison.Ordinal)}\"";
}
