using Helix.Gpu.IO.Formats;
using Helix.Gpu.IO.Formats.Arrays;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows;

/// <summary>
/// Spikes in files or in arrays, or fingerprints that were made from them. Choose its <see cref="Trials"/> to work on it,
/// and dispose it when they are done. Results stay valid after that.
/// </summary>
public sealed class Recording : IDisposable
{
    private readonly RawRecording? spikes;
    private bool isDisposed;

    private Recording(RawRecording? spikes, FingerprintFile? fingerprints, OpenSettings settings, Call opening)
    {
        this.spikes = spikes;
        Fingerprints = fingerprints;
        Settings = settings;
        Opening = opening;
    }

    /// <summary>False for a fingerprint file, which can be compared, decoded and contrasted, but not transformed.</summary>
    public bool HasSpikes => spikes is not null;

    /// <summary>Names the recording in messages.</summary>
    internal string Path => spikes?.Path ?? Fingerprints!.File.Path;

    internal RawRecording Spikes => spikes ?? throw HoldsNoSpikes();

    /// <summary>Null if there are spikes.</summary>
    internal FingerprintFile? Fingerprints { get; }

    internal OpenSettings Settings { get; }

    internal Call Opening { get; }

    /// <summary>Why options about spikes do not apply to a fingerprint file.</summary>
    internal string HoldsFingerprints => $"{Path} holds fingerprints already";

    /// <summary>Opens a file or folder of any format that Helix reads, which it tells from the content.</summary>
    /// <param name="path">It is only ever read.</param>
    /// <param name="settings">What the files may not say of themselves.</param>
    /// <exception cref="HelixInputException">It cannot be read as it is.</exception>
    public static Recording Open(string path, OpenSettings? settings = null) => Open([path], settings);

    /// <summary>Opens several files of one recording, as NEST writes one for each process.</summary>
    /// <param name="paths">At least one.</param>
    /// <param name="settings">What the files may not say of themselves.</param>
    /// <exception cref="HelixInputException">They cannot be read as they are.</exception>
    public static Recording Open(IReadOnlyList<string> paths, OpenSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        if (paths.Count == 0)
        {
            throw new HelixInputException("There is no path to open. Give a file or a folder.");
        }

        settings ??= new();
        using var culture = new InvariantCulture();
        var opening = new Call("open", settings, earlier: null);
        if (paths.Count > 1 || FingerprintFile.TryOpen(paths[0]) is not { } fingerprints)
        {
            return new(RecordingFormats.Open(paths, settings.ToSourceOptions(opening)), null, settings, opening);
        }

        var recording = new Recording(null, fingerprints, settings, opening);
        try
        {
            settings.RefuseForFingerprints(recording.HoldsFingerprints);
            return recording;
        }
        catch
        {
            recording.Dispose();
            throw;
        }
    }

    /// <summary>Refers to the caller's arrays, which must not change while the recording is in use.</summary>
    /// <param name="times">Each spike's time, in any order; seconds unless the settings say otherwise.</param>
    /// <param name="ids">Each spike's neuron. Name silent neurons with <see cref="TrialSettings.Neurons"/>.</param>
    /// <param name="settings">The unit of the times.</param>
    /// <exception cref="HelixInputException">The arrays are empty, or differ in length.</exception>
    public static Recording Of(ReadOnlyMemory<double> times, ReadOnlyMemory<int> ids, OpenSettings? settings = null) =>
        OfArrays(ArrayRecording.Of(times, ids), settings);

    /// <inheritdoc cref="Of(ReadOnlyMemory{double}, ReadOnlyMemory{int}, OpenSettings)"/>
    public static Recording Of(ReadOnlyMemory<double> times, ReadOnlyMemory<long> ids, OpenSettings? settings = null) =>
        OfArrays(ArrayRecording.Of(times, ids), settings);

    /// <summary>Copies a spike train for each neuron. Their ids count from 1, and silent ones stay.</summary>
    /// <param name="trains">Seconds unless the settings say otherwise.</param>
    /// <param name="settings">The unit of the times.</param>
    /// <exception cref="HelixInputException">There is no train.</exception>
    public static Recording Of(IReadOnlyList<double[]> trains, OpenSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(trains);
        return OfArrays(ArrayRecording.Of(trains), settings);
    }

    /// <summary>What some files hold. Where they offer several populations or variables, it shows the first and lists the rest.</summary>
    /// <param name="paths">As for <see cref="Open(IReadOnlyList{string}, OpenSettings)"/>.</param>
    /// <param name="settings">What the files may not say of themselves.</param>
    /// <exception cref="HelixInputException">They cannot be read as they are.</exception>
    public static RecordingInfo Inspect(IReadOnlyList<string> paths, OpenSettings? settings = null)
    {
        using var culture = new InvariantCulture();
        return InfoRun.OfFiles(paths, settings ?? new());
    }

    /// <summary>Its neurons, spikes, tables and columns. This takes a pass over the spikes.</summary>
    public RecordingInfo Info()
    {
        ThrowIfDisposed();
        using var culture = new InvariantCulture();
        return InfoRun.Of(this, new("info", new OpenSettings(), Opening));
    }

    /// <summary>Chooses windows, trials and neurons.</summary>
    /// <param name="settings">Null for the recording's own trials, from start to stop, and all its neurons.</param>
    /// <exception cref="HelixInputException">The choice cannot be made in this recording.</exception>
    public Trials Trials(TrialSettings? settings = null)
    {
        ThrowIfDisposed();
        using var culture = new InvariantCulture();
        return new(this, settings ?? new(), Opening);
    }

    /// <summary>Closes its files.</summary>
    public void Dispose()
    {
        if (!isDisposed)
        {
            isDisposed = true;
            spikes?.Dispose();
            Fingerprints?.Dispose();
        }
    }

    internal void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(isDisposed, this);

    internal HelixInputException HoldsNoSpikes() =>
        new($"{Path} is a result ({ResultWriter.Fingerprints}), not spikes. Give the recording that it was made from.");

    internal static Recording OfArrays(ArrayRecording arrays, OpenSettings? settings)
    {
        settings ??= new();
        settings.Refuse("the spikes are in arrays", OptionName.Population, OptionName.Variable, OptionName.Columns);
        return new(arrays, null, settings, new("open", settings, earlier: null));
    }
}
