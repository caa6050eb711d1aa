using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>A journal's first line: JSON, whose last key is a checksum of all the bytes before it.</summary>
/// <param name="Job">The job's identity.</param>
/// <param name="Device">What the job began on.</param>
/// <param name="HasChecksums">False for a journal of the first release.</param>
internal sealed record JournalHeader(JsonObject Job, string Device, bool HasChecksums = true)
{
    private static readonly int EndingBytes = EndingOf([]).Length;

    /// <summary>Null if the line is damaged.</summary>
    public static JournalHeader? Parse(ReadOnlySpan<byte> line)
    {
        bool isSealed = line.Length > EndingBytes && line.EndsWith(EndingOf(line[..^EndingBytes]));
        try
        {
            if (JsonNode.Parse(line) is not JsonObject header || header["job"] is not JsonObject job)
            {
                return null;
            }

            // Text is decoded on first use, so damage in it would otherwise surface later.
            _ = JobIdentity.Differences(job, job);
            return isSealed || header.Count == 2 ? new(job, $"{header["device"]}", isSealed) : null;
        }
        catch (Exception cause) when (cause is JsonException or ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>With its line break.</summary>
    public byte[] ToLine()
    {
        string json = new JsonObject { ["job"] = Job.DeepClone(), ["device"] = Device }.ToJsonString();
        byte[] opening = Encoding.UTF8.GetBytes(json[..^1]);
        return [.. opening, .. EndingOf(opening)];
    }

    private static byte[] EndingOf(ReadOnlySpan<byte> opening) =>
        Encoding.UTF8.GetBytes($",\"checksum\":\"{XxHash3.HashToUInt64(opening):x16}\"}}\n");
}
