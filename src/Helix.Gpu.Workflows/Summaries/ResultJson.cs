using System.Text.Json.Nodes;
using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Page;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>Every summary's JSON keys. They are promised for good, and provenance holds them too. A value that does not exist is null.</summary>
internal static class ResultJson
{
    public static JsonObject Of(Result result) => result is TransformResult fingerprints ? Fingerprints(fingerprints) : Other(result);

    public static JsonObject Run(TransformSummary run) => new()
    {
        ["trials"] = run.TrialCount,
        ["neurons"] = run.NeuronCount,
        ["neurons_from"] = run.NeuronsFrom,
        ["noise_clusters"] = run.NoiseClusters,
        ["helices"] = run.HelixCount,
        ["spikes"] = run.SpikeCount,
        ["dropped_trials"] = run.DroppedTrials,
        ["device"] = run.Device,
        ["kernel"] = OptionText.Of(run.Kernel),
        ["verify"] = OptionText.Of(run.Verify),
        ["verified_trials"] = run.VerifiedTrials,
        ["worst_error"] = run.WorstError,
        ["fallback"] = run.Fallback,
    };

    public static JsonObject Distances(CompareResult result) => new()
    {
        ["device"] = result.DistanceDevice,
        ["verified_blocks"] = result.VerifiedBlocks,
        ["worst_error"] = result.WorstDistanceError,
    };

    /// <summary>A report's summary, less the files that it went to.</summary>
    public static JsonObject Findings(AnalyzeResult result)
    {
        var json = Analysed(result);
        json["verdicts"] = new JsonObject(result.Verdicts.Select(each => KeyValuePair.Create(each.Key, (JsonNode?)Verdict(each.Value))));
        json["multiscale"] = result.Multiscale is { } multiscale ? AddScores([], multiscale) : null;
        json["null"] = result.Null is { } model ? OptionText.Of(model) : null;
        json["significant_fdr"] = result.SignificantFdr;
        json["significant_overall"] = result.SignificantOverall;
        json["significant_fdr_uniform"] = result.SignificantFdrUniform;
        json["distance_ratio"] = result.DistanceRatio;
        json["distance_ratio_p"] = result.DistanceRatioP;
        json["selective_helices"] = Json.Array(result.SelectiveHelices);
        json["accuracy"] = null;
        json["chance"] = null;
        json["rate_accuracy"] = null;
        if (result.Decoding is { } decoding)
        {
            AddScores(json, decoding);
        }

        json["epochs"] = Json.Array(result.Epochs.Select(epoch => AddScores(new() { ["name"] = epoch.Name }, epoch.Result)));
        json["paths"] = result.Paths is { } paths ? AddPaths([], paths) : null;
        json["sequences"] = result.Sequences is { } sequences ? SequencesJson.Findings(sequences) : null;
        return json;
    }

    /// <summary>The result whose summary a fingerprint file's provenance holds.</summary>
    public static TransformResult ReadFingerprints(JsonNode json)
    {
        var result = new TransformResult(ReadRun(json))
        {
            Shard = ((string?)json["shard"])?.Split('/') is [var index, var count] ? (int.Parse(index, null), int.Parse(count, null)) : null,
            ResumedTrials = (int)json["resumed_trials"]!,
            Parts = (int?)json["parts"],
        };
        if (json["null"] is not { } model)
        {
            return result;
        }

        return new SignificanceResult(result)
        {
            Null = Enum.Parse<NullModel>((string)model!, ignoreCase: true),
            Surrogates = (int?)json["surrogates"],
            Seed = (int)json["seed"]!,
            Alpha = (double)json["alpha"]!,
            Significant = (long?)json["significant"],
            SignificantFdr = (long?)json["significant_fdr"],
            SignificantFwer = (long?)json["significant_fwer"],
            LeastPSession = (double?)json["least_p_session"],
        };
    }

    private static TransformSummary ReadRun(JsonNode json) => new()
    {
        TrialCount = (int)json["trials"]!,
        NeuronCount = (int)json["neurons"]!,
        NeuronsFrom = (string)json["neurons_from"]!,
        NoiseClusters = (int)json["noise_clusters"]!,
        HelixCount = (int)json["helices"]!,
        SpikeCount = (long)json["spikes"]!,
        DroppedTrials = (int)json["dropped_trials"]!,
        Device = (string)json["device"]!,
        Kernel = Enum.Parse<TransformKernel>((string)json["kernel"]!, ignoreCase: true),
        Verify = Enum.Parse<VerifyMode>((string)json["verify"]!, ignoreCase: true),
        VerifiedTrials = (int)json["verified_trials"]!,
        WorstError = (double?)json["worst_error"],
        Fallback = (string?)json["fallback"],
    };

    // Apart from Of, so that a plain transform loads none of these types.
    private static JsonObject Other(Result result) => result switch
    {
        TraceResult trace => Trace(trace),
        BenchResult bench => Bench(bench),
        CompareResult comparison => Compare(comparison),
        DecodeResult decoding => Decode(decoding),
        ContrastResult contrast => Contrast(contrast),
        PathsResult paths => Paths(paths),
        SequencesResult search => SequencesJson.Of(search),
        AnalyzeResult report => Report(report),
        RecordingInfo info => info.Neurons is null ? FingerprintInfo(info) : SpikeInfo(info),
        SimulateResult simulation => Simulation(simulation),
        DeviceList list => new() { ["devices"] = Json.Array(list.Devices.Select(Device)) },
        VerifyResult checks => new() { ["device"] = checks.Device, ["passed"] = checks.Passed, ["cases"] = Json.Array(checks.Cases.Select(Case)) },
        _ => throw new ArgumentOutOfRangeException(nameof(result)),
    };

    private static JsonObject Fingerprints(TransformResult result)
    {
        var json = Run(result.Run);
        if (result is SignificanceResult tests)
        {
            json["null"] = OptionText.Of(tests.Null);
            json["surrogates"] = tests.Surrogates;
            json["seed"] = tests.Seed;
            json["alpha"] = tests.Alpha;
            json["significant"] = tests.Significant;
            json["significant_fdr"] = tests.SignificantFdr;
            json["significant_fwer"] = tests.SignificantFwer;
            json["least_p_session"] = tests.LeastPSession;
        }

        json["shard"] = result.Shard is { } shard ? OptionText.Of(shard) : null;
        json["resumed_trials"] = result.ResumedTrials;
        if (result.Parts is { } parts)
        {
            json["parts"] = parts;
        }

        return json;
    }

    private static JsonObject Trace(TraceResult result)
    {
        var json = Run(result.Run);
        json["traced_spikes"] = result.TracedSpikes;
        return json;
    }

    private static JsonObject Bench(BenchResult result)
    {
        var json = Run(result.Run);
        json["seconds"] = result.Seconds;
        json["spikes_per_second"] = result.SpikesPerSecond;
        json["error"] = result.Error;
        return json;
    }

    private static JsonObject Analysed(AnalysisResult result)
    {
        var json = result.Run is null ? [] : Run(result.Run);
        json["neurons"] = result.NeuronCount;
        json["trials"] = result.TrialCount;
        json["unlabelled_trials"] = result.UnlabelledTrials;
        json["labels"] = result.Labels is null ? null : Json.Array(result.Labels);
        return json;
    }

    private static JsonObject Compare(CompareResult result)
    {
        var json = Analysed(result);
        json["clusters"] = result.ClusterCount;
        json["distance_ratio"] = result.DistanceRatio;
        json["distance_ratio_p"] = result.DistanceRatioP;
        json["misclustered"] = result.Misclustered;
        json["distances"] = Distances(result);
        return json;
    }

    private static JsonObject Decode(DecodeResult result)
    {
        var json = AddScores(Analysed(result), result);
        json["method"] = OptionText.Of(result.Method);
        json["epochs"] = Json.Array(result.Epochs.Select(epoch =>
        {
            var named = new JsonObject { ["name"] = epoch.Name, ["trials"] = epoch.Result.TrialCount, ["labels"] = Json.Array(epoch.Result.Labels!) };
            return AddScores(named, epoch.Result);
        }));
        return json;
    }

    private static JsonObject AddScores(JsonObject json, DecodeResult result)
    {
        json["accuracy"] = result.Accuracy;
        json["balanced_accuracy"] = result.BalancedAccuracy;
        json["chance"] = result.Chance;
        json["rate_accuracy"] = result.RateAccuracy;
        json["p"] = result.P;
        json["confusion"] = Json.Array(result.Confusion.Select(Json.Array));
        json["blocked"] = result.Blocked;
        if (result.Interval is var (low, high))
        {
            json["interval"] = new JsonArray(low, high);
            json["label_p"] = result.LabelP;
            json["timing_p"] = result.TimingP;
            json["harmonics"] = Json.Array(result.Harmonics.Select(each => new JsonObject { ["harmonic"] = each.Harmonic, ["p"] = each.P }));
        }

        if (result.Windows.Count > 0)
        {
            json["windows"] = Json.Array(result.Windows.Select(window => AddScores(new() { ["time_in_trial"] = window.TimeInTrial }, window.Result)));
        }

        return json;
    }

    private static JsonObject Contrast(ContrastResult result)
    {
        var json = Analysed(result);
        json["blocked"] = result.Blocked;
        json["pairs"] = Json.Array(result.Pairs.Select(pair => new JsonObject
        {
            ["labels"] = Json.Array([pair.First, pair.Second]),
            ["helices"] = Json.Array(pair.Helices),
        }));
        return json;
    }

    private static JsonObject Paths(PathsResult result)
    {
        var json = AddPaths(Analysed(result), result);
        json["misclustered_rows"] = Json.Array(result.MisclusteredRows);
        json["recordings"] = result.RecordingCount;
        json["misclustered_recordings"] = Json.Array(result.MisclusteredRecordings);
        return json;
    }

    private static JsonObject AddPaths(JsonObject json, PathsResult result)
    {
        json["misclustered"] = result.MisclusteredRows.Count;
        json["to_predicted"] = result.ToPredicted;
        json["to_true"] = result.ToTrue;
        json["baseline"] = result.Baseline;
        json["p"] = result.P;
        json["p_wilcoxon"] = result.PWilcoxon;
        return json;
    }

    private static JsonObject Verdict(Verdict verdict) => new()
    {
        ["answer"] = VerdictText.WordFor(verdict.Answer),
        ["p"] = verdict.P,
        ["p_corrected"] = verdict.CorrectedP,
        ["doubt"] = verdict.Doubt,
    };

    private static JsonObject Report(AnalyzeResult result)
    {
        var json = Findings(result);
        json["report"] = result.Report;
        json["figures"] = Json.Array(result.Figures);
        return json;
    }

    private static JsonObject FingerprintInfo(RecordingInfo info) => new()
    {
        ["format"] = info.Format,
        ["neurons"] = info.NeuronCount,
        ["trials"] = info.Tables[0].Rows,
        ["helices"] = info.HelixCount,
        ["try"] = info.Try,
    };

    private static JsonObject SpikeInfo(RecordingInfo info)
    {
        var tables = new JsonObject();
        foreach (var table in info.Tables)
        {
            tables[table.Name] = new JsonObject { ["rows"] = table.Rows, ["columns"] = ColumnNames(table) };
        }

        return new()
        {
            ["format"] = info.Format,
            ["neurons"] = info.NeuronCount,
            ["neurons_from"] = info.NeuronsFrom,
            ["spikes"] = info.SpikeCount,
            ["first_spike"] = info.SpikeTimes?.First,
            ["last_spike"] = info.SpikeTimes?.Last,
            ["choices"] = Json.Array(info.Choices),
            ["neuron_columns"] = ColumnNames(info.Neurons!),
            ["tables"] = tables,
            ["try"] = info.Try,
        };
    }

    private static JsonArray ColumnNames(TableInfo table) => Json.Array(table.Columns.Select(column => column.Name));

    private static JsonObject Simulation(SimulateResult result) => new()
    {
        ["trials"] = result.TrialCount,
        ["neurons"] = result.NeuronCount,
        ["spikes"] = result.SpikeCount,
        ["conditions"] = result.ConditionCount,
        ["sequences"] = result.SequenceCount,
        ["events"] = result.EventCount,
    };

    private static JsonObject Device(DeviceDescription device) => new()
    {
        ["name"] = device.Name,
        ["model"] = device.Model,
        ["memory_bytes"] = device.MemoryBytes,
        ["float64"] = device.HasFloat64,
        ["gpu"] = device.IsGpu,
        ["usable"] = device.Problem is null,
        ["problem"] = device.Problem,
    };

    private static JsonObject Case(VerifyCase result) => new()
    {
        ["device"] = result.Device,
        ["kernel"] = result.Kernel,
        ["precision"] = OptionText.Of(result.Precision),
        ["size"] = result.Size,
        ["error"] = result.Error,
        ["seconds"] = result.Seconds,
        ["cpu_seconds"] = result.CpuSeconds,
        ["failure"] = result.Failure,
    };
}
