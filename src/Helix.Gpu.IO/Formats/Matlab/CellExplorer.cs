using Helix.Gpu.IO.Containers.Mat;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>The struct that CellExplorer and buzcode save. Of its many cell arrays, two hold the spikes.</summary>
internal static class CellExplorer
{
    public const string Seconds = "times";
    public const string Samples = "ts";

    private static readonly string[] OwnFields = ["UID", "cluID"];
    private static readonly string[] UsualFields = ["shankID", "basename", "sessionName", "numcells"];
    private static readonly string[] RateFields = ["sr", "samplingRate"];

    /// <summary>The field to read; null if this is some other struct.</summary>
    public static string? SpikesField(string name, MatStruct value)
    {
        string[] fields = value.Names();
        bool hasBothUnits = fields.Contains(Seconds) && fields.Contains(Samples);
        bool isKnown = fields.Intersect(OwnFields).Any() || (name == "spikes" && (hasBothUnits || fields.Intersect(UsualFields).Any()));
        return isKnown && !value.IsArray ? Array.Find([Seconds, Samples], field => value.Field(field) is MatCells) : null;
    }

    public static double? SampleRate(MatStruct spikes) => RateFields
        .Select(spikes.Field)
        .OfType<MatNumbers>()
        .Where(rate => rate.Length == 1)
        .Select(rate => (double?)rate.Values().ToDoubles()[0])
        .FirstOrDefault(rate => rate is > 0 and < double.PositiveInfinity);
}
