using System.Numerics;
using Helix.Gpu.IO.Formats.Arrays;
using Helix.Gpu.Native.Protocol;
using Helix.Gpu.Workflows;
using Helix.Gpu.Workflows.Arrays;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Native;

/// <summary>Each operation reads its arguments, makes one call of Workflows, and lays out the answer.</summary>
internal sealed class Operations(Request request, Reply reply)
{
    private static readonly Dictionary<string, Type> SettingsOf = new()
    {
        ["open"] = typeof(OpenSettings),
        ["of_arrays"] = typeof(OpenSettings),
        ["inspect"] = typeof(OpenSettings),
        ["trials"] = typeof(TrialSettings),
        ["transform"] = typeof(TransformSettings),
        ["significance"] = typeof(SignificanceSettings),
        ["trace"] = typeof(TraceSettings),
        ["bench"] = typeof(BenchSettings),
        ["compare"] = typeof(CompareSettings),
        ["decode"] = typeof(DecodeSettings),
        ["contrast"] = typeof(ContrastSettings),
        ["analyze"] = typeof(AnalyzeSettings),
        ["sequences"] = typeof(SequencesSettings),
        ["paths"] = typeof(PathsSettings),
        ["merge"] = typeof(MergeSettings),
        ["simulate"] = typeof(SimulateSettings),
        ["verify"] = typeof(VerifySettings),
        ["transform_arrays"] = typeof(ArraySettings),
    };

    private string? Label => request["label"].TextOrNull();

    public static JsonNode? Perform(Request request, Reply reply) => new Operations(request, reply).Perform();

    private static string[] Texts(Argument list) => list.OneOrMore(item => item.Text());

    private JsonNode? Perform() => request.Operation switch
    {
        "transform_arrays" => TransformArrays(),
        "open" => Lend(Recording.Open(Texts(request["paths"]), Settings<OpenSettings>())),
        "of_arrays" => Lend(OfArrays()),
        "close" => Close(),
        "info" => Answer(request["recording"].Handle<SharedRecording>().Use(recording => recording.Info())),
        "inspect" => Answer(Recording.Inspect(Texts(request["paths"]), Settings<OpenSettings>())),
        "trials" => ChooseTrials(),
        "paths" => Paths(request["recordings"].List(pair => pair.Items(2, "trials and their paths")), []),
        "merge" => Answer(Shards.Merge(Texts(request["parts"]), request["output"].Text(), Settings<MergeSettings>())),
        "simulate" => Answer(Simulator.Write(request["output"].Text(), Settings<SimulateSettings>())),
        "devices" => Answer(Devices.List()),
        "verify" => Answer(Devices.Verify(Settings<VerifySettings>())),
        "load" => new ResultReply(reply).OfFile(request["path"].Text()),
        "read" => ResultReply.Read(reply, request["data"].Handle<ResultData>(), request["name"].Text()),
        "rank" => Rank(),
        "options" => Json.Array(SettingsOf.GetValueOrDefault(request["of"].Text()) is { } type ? OptionBinder.NamesOf(type) : []),
        _ => request["trials"].Handle<SharedTrials>().Use(trials => Answer(Analyse(trials), trials)),
    };

    private Result Analyse(Trials trials) => request.Operation switch
    {
        "transform" => trials.Transform(Settings<TransformSettings>()),
        "significance" => trials.Significance(Settings<SignificanceSettings>()),
        "trace" => trials.Trace(Settings<TraceSettings>()),
        "bench" => trials.Bench(Settings<BenchSettings>()),
        "compare" => trials.Compare(Label, Settings<CompareSettings>()),
        "decode" => trials.Decode(request["label"].Text(), Settings<DecodeSettings>()),
        "contrast" => trials.Contrast(request["label"].Text(), Settings<ContrastSettings>()),
        "analyze" => trials.Analyze(Label, Settings<AnalyzeSettings>()),
        "sequences" => trials.Sequences(request["duration"].Number(), Label, Settings<SequencesSettings>()),
        _ => throw new InvalidOperationException($"There is no operation '{request.Operation}'."),
    };

    private T Settings<T>()
        where T : CallSettings, new() => OptionBinder.Bind<T>(request["options"]);

    private JsonObject Lend(Recording recording) => reply.Handle(new SharedRecording(recording));

    private JsonObject Answer(Result result, Trials? trials = null) =>
        new ResultReply(reply).Of(request.Operation, result, ResultArrays.Beside(result, trials, Label));

    private JsonNode? Close()
    {
        request["recording"].Handle<SharedRecording>().Dispose();
        return null;
    }

    private Dictionary<string, Array> Columns() => request["columns"].Entries().ToDictionary(column => column.Name, column => column.Column());

    private double[]? SecondsOrNull(string name) => request[name].IsNull ? null : request[name].Memory<double>("float64").ToArray();

    private Recording OfArrays()
    {
        ReadOnlyMemory<double> times = request["times"].Memory<double>("float64");
        var ids = request["ids"];
        var neurons = request["listed"].IsNull ? null : new ListedNeurons(request["listed"].Wholes(), Columns());
        var arrays = ids.ArrayType == "int32"
            ? ArrayRecording.Of(times, ids.Memory<int>("int32"), neurons)
            : ArrayRecording.Of(times, ids.Memory<long>("int64"), neurons);
        return Recording.OfArrays(arrays, Settings<OpenSettings>());
    }

    private JsonObject ChooseTrials()
    {
        var settings = Settings<TrialSettings>() with
        {
            Starts = SecondsOrNull("start"),
            Stops = SecondsOrNull("stop"),
            Columns = request["columns"].IsNull ? null : Columns(),
        };
        var shared = request["recording"].Handle<SharedRecording>();
        return shared.Use(recording =>
        {
            var trials = recording.Trials(settings);
            var answer = new JsonObject
            {
                ["handle"] = reply.Handle(new SharedTrials(shared, trials)),
                ["count"] = trials.Count,
                ["trials"] = new JsonObject(),
                ["neurons"] = new JsonObject(),
            };
            foreach (var (path, values, _) in ResultArrays.Tables(trials, label: null))
            {
                string[] groupAndName = path.Split('/', 2);
                answer[groupAndName[0]]![groupAndName[1]] = reply.Array(values);
            }

            return answer;
        });
    }

    /// <summary>Keeps one more of the recordings open at each depth, and pools them at the last.</summary>
    private JsonObject Paths(Argument[][] given, (Trials Trials, string Paths)[] inUse)
    {
        if (inUse.Length < given.Length)
        {
            var next = given[inUse.Length];
            return next[0].Handle<SharedTrials>().Use(trials => Paths(given, [.. inUse, (trials, next[1].Text())]));
        }

        var result = Trials.PooledPaths(inUse, request["label"].Text(), Settings<PathsSettings>());
        return Answer(result, inUse is [var only] ? only.Trials : null);
    }

    private JsonNode TransformArrays()
    {
        // The small arrays are copied: kernels trust the offsets, which another thread could change.
        var batch = new SpikeBatch(
            request["neuron_count"].Integer(),
            request["start"].Memory<double>("float64").ToArray(),
            request["stop"].Memory<double>("float64").ToArray(),
            request["offsets"].Memory<long>("int64").ToArray(),
            request["times"].Memory<double>("float64"),
            request["neurons"].Memory<int>("int32"));
        var settings = Settings<ArraySettings>();
        var (rows, columns) = ArrayTransform.Run(batch, settings);
        return reply.Array(rows, settings.Precision == Precision.Single ? typeof(ComplexSingle) : typeof(Complex), [batch.Count, columns]);
    }

    private JsonNode Rank()
    {
        var mu = request["mu"].Memory<ComplexSingle>("complex64");
        string[] labels = request["labels"].List(label => label.Text());
        return reply.Array(ArrayRanking.Best(mu, request["columns"].Integer(), labels, request["top"].Integer(), Settings<ArraySettings>()));
    }
}
