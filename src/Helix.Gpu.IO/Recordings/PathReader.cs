using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Each trial's movement path, from a text table or an NWB SpatialSeries. Points with a missing coordinate are left out.</summary>
internal static class PathReader
{
    /// <param name="name">A file, or a series in the input.</param>
    /// <param name="input">The recording.</param>
    /// <param name="trials">The windows that need a path.</param>
    /// <param name="options">For a text table.</param>
    /// <param name="warn">Told of points left out.</param>
    public static (double X, double Y)[][] Read(string name, string input, TrialSelection trials, TextOptions options, Action<string> warn)
    {
        var paths = !File.Exists(name) ? FromSeries(input, name, trials)
            : Hdf5File.IsHdf5(name) ? FromSeries(name, null, trials)
            : FromTable(name, trials, options, warn);
        int missing = paths.Sum(path => path.RemoveAll(point => !double.IsFinite(point.X + point.Y)));
        if (missing > 0)
        {
            warn($"{name}: left out {Wording.Count(missing, "point")} with a missing coordinate.");
        }

        long[] without = [.. trials.Rows.Where((_, trial) => paths[trial].Count == 0).Distinct()];
        if (without.Length > 0)
        {
            throw new HelixInputException(
                $"{name} has no path for {Wording.Count(without.Length, "trial")} (rows {Wording.List(without, 8)}, counting from 0). "
                + $"Add them, or leave those trials out with {OptionName.TrialsWhere}.");
        }

        return Array.ConvertAll(paths, path => path.ToArray());
    }

    private static List<(double X, double Y)>[] FromTable(string path, TrialSelection trials, TextOptions options, Action<string> warn)
    {
        var table = new TextTable(path, ["trial", "x", "y"], options, warn);
        var (trial, x, y) = (table.Find("trial"), table.Find("x"), table.Find("y"));
        if (trial < 0 || x < 0 || y < 0)
        {
            throw new HelixInputException($"{path} needs the columns trial, x and y, but has: {Wording.List(table.Header ?? [])}.");
        }

        var byRow = new Dictionary<long, List<(double, double)>>();
        table.ForEachRow((in TextRow row) =>
        {
            ref var points = ref CollectionsMarshal.GetValueRefOrAddDefault(byRow, row.Integer(trial), out _);
            points ??= [];
            points.Add((row.Number(x), row.Number(y)));
        });
        return Array.ConvertAll(trials.Rows, row => byRow.GetValueOrDefault(row, []));
    }

    private static List<(double X, double Y)>[] FromSeries(string path, string? name, TrialSelection trials)
    {
        if (!File.Exists(path) || !Hdf5File.IsHdf5(path))
        {
            throw new HelixInputException($"{name} does not exist. Check the path given to {OptionName.Paths}.");
        }

        using var file = new Hdf5File(path);
        string series = FindSeries(file, path, name);
        var data = file.Dataset($"{series}/data");
        int width = data.Shape switch
        {
            [_] => 1,
            [_, var columns and >= 1 and <= 3] => (int)columns,
            _ => throw new HelixInputException($"{data.Place} must be samples × 1 to 3 coordinates."),
        };
        double conversion = file.NumberAttribute($"{series}/data", "conversion") ?? 1;
        double offset = file.NumberAttribute($"{series}/data", "offset") ?? 0;
        double[] times = SampleTimes(file, series, data.Shape[0]);
        var reader = data.Numbers().OpenReader();
        int Before(double time) => ~times.AsSpan().BinarySearch(new FirstAtOrAfter(time));
        double Scaled(double stored) => stored * conversion + offset;
        var paths = new List<(double X, double Y)>[trials.Count];
        for (int trial = 0; trial < paths.Length; trial++)
        {
            var window = trials.WindowOf(trial);
            int first = Before(window.FirstInside);
            double[] values = new double[(Before(window.FirstAfter) - first) * width];
            reader.Read((long)first * width, values);
            paths[trial] = [.. values.Chunk(width).Select(point => (Scaled(point[0]), width > 1 ? Scaled(point[1]) : 0))];
        }

        return paths;
    }

    /// <summary>The one series whose path ends in the name; with no name, the file's only one.</summary>
    private static string FindSeries(Hdf5File file, string path, string? name)
    {
        string? wanted = name?.Trim('/');
        bool IsSeries(string group) => file.TextAttribute(group, "neurodata_type") == "SpatialSeries" || group == wanted;
        string[] all = [.. file.GroupsUnder("acquisition", "processing").Where(IsSeries)];
        string[] matching = Array.FindAll(all, group => wanted is null || $"/{group}".EndsWith($"/{wanted}", StringComparison.Ordinal));
        if (matching.Length != 1)
        {
            throw new HelixInputException(
                $"{OptionName.Paths} {name ?? path} names neither a table nor one SpatialSeries of {path}. "
                + $"Its series are: {Wording.List(all)}.");
        }

        return matching[0];
    }

    private static double[] SampleTimes(Hdf5File file, string series, long count)
    {
        if (file.IsDataset($"{series}/timestamps"))
        {
            double[] times = file.Dataset($"{series}/timestamps").Vector().Expect(count, "one for each sample").ToDoubles();
            return times.Zip(times.Skip(1)).All(pair => pair.First <= pair.Second)
                ? times
                : throw new HelixInputException($"{file.Path}: /{series}/timestamps are out of order or NaN. Give the paths as a table instead.");
        }

        double start = file.Dataset($"{series}/starting_time").Vector().Expect(1, "as it is one time").ToDoubles()[0];
        return file.NumberAttribute($"{series}/starting_time", "rate") is > 0 and double rate && count <= Limits.Trials
            ? [.. Enumerable.Range(0, (int)count).Select(sample => start + sample / rate)]
            : throw new HelixInputException($"{file.Path}: /{series} has no usable rate, or too many samples. Give the paths as a table instead.");
    }

    /// <summary>Equal to no time, so a binary search ends at the first one that is not earlier.</summary>
    private sealed class FirstAtOrAfter(double time) : IComparable<double>
    {
        public int CompareTo(double other) => other < time ? 1 : -1;
    }
}
