using System.Text.Json.Nodes;

namespace PulseFix.Live.Tests;

/// <summary>Few rows that, at <c>--rate 1000</c>, give more fixes than a queue and all the buffers of a socket can hold.</summary>
internal static class Flood
{
    private const double Seconds = 10;

    private static readonly string[] LongIds = [.. "abcdefgh".Select(letter => new string(letter, 100))];

    public static Reception[] Rows { get; } = (Hall.WithAgents(LongIds) with { DurationSeconds = Seconds }).Rows();

    /// <summary>Whether the answer of <c>/api/fixes</c> shows that positioning got through all of it.</summary>
    public static bool HasEnded(JsonNode fixes) => fixes.AsArray().Count(fix => (double)fix!["time_s"]! > Seconds - 0.5) == LongIds.Length;
}
