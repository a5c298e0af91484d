using PulseFix.Estimation;
using PulseFix.Evaluation;
using static System.FormattableString;

namespace PulseFix.Calibration.Biases;

/// <summary>
/// Pairs a user's reference with the agents of a log, and refuses one that is not of this run or this frame. Biases would absorb much of
/// such a mistake, and every later fix would be wrong and look right.
/// </summary>
internal static class ReferenceCheck
{
    /// <summary>A reference of one agent serves for a log of one agent, whatever the two are called.</summary>
    public static List<(AgentLog Log, KnownPlaces Reference)> Match(
        IReadOnlyList<AgentLog> logs, IReadOnlyList<TruePosition> reference, double? heightMetres)
    {
        InputException.Require(reference.Count > 0, "the reference has no positions");
        InputException.Require(
            heightMetres is not null || reference.All(row => !double.IsNaN(row.Position.Z)),
            "the reference has no heights; add z_m, or give the agent's height (--height)");
        var byAgent = reference.Select(row => row with { Position = row.Position with { Z = heightMetres ?? row.Position.Z } })
            .ToLookup(row => row.Agent, StringComparer.Ordinal);
        InputException.Require(
            byAgent.All(agent => agent.All(row => row.Position.IsFinite && double.IsFinite(row.TimeSeconds))),
            "a time or a position of the reference is not a finite number");
        List<(AgentLog, KnownPlaces)> matched = logs is [var only] && byAgent.Count == 1
            ? [(only, new(byAgent.Single()))]
            : [.. logs.Where(log => byAgent.Contains(log.Id)).Select(log => (log, new KnownPlaces(byAgent[log.Id])))];
        InputException.Require(
            matched.Count > 0,
            $"the reference names none of the log's {logs.Count} agents, such as '{logs[0].Id}'; choose one with --agent");
        return matched;
    }

    /// <summary>An aside for a message, from which a user sees a wrong unit of time.</summary>
    public static string DescribeSpans(AgentLog log, KnownPlaces reference) =>
        Invariant($" (the reference runs from {reference.Points[0].TimeSeconds:0.#} to {reference.Points[^1].TimeSeconds:0.#} s, ")
        + Invariant($"and the log from {log.Rows[0].Seconds:0.#} to {log.Rows[^1].Seconds:0.#} s)");

    /// <summary>
    /// Refuses a reference by which most of the fixes that are ok would be misleading. Returns a warning for one that lies to one side of
    /// them, by more than their bounds.
    /// </summary>
    public static Notice? Compare(IReadOnlyList<(AgentLog Log, KnownPlaces Places)> agents)
    {
        var pairs = agents
            .SelectMany(agent => agent.Log.Fixes.Select(fix => (Fix: fix, Truth: agent.Places.At(fix.TimeSeconds))))
            .Where(pair => pair is { Fix.Status: FixStatus.Ok, Truth: not null })
            .Select(pair => (pair.Fix, Truth: pair.Truth!.Value))
            .ToList();
        var honesty = Honesty.Pool(pairs.Select(pair => Honesty.Of(pair.Fix, pair.Truth)));
        Point[] misses = [.. pairs.Select(pair => pair.Truth - pair.Fix.Position!.Value)];
        double Median(Func<Point, double> part) => Robust.Median([.. misses.Select(part)]);
        var shift = new Point(Median(miss => miss.X), Median(miss => miss.Y), Median(miss => miss.Z));
        double usual = Median(miss => miss.Length);
        bool isShift = Median(miss => miss.DistanceTo(shift)) < usual / 2;
        string beside = Invariant($"the reference lies ({shift.X:0.00}, {shift.Y:0.00}, {shift.Z:0.00}) m from the fixes all along");
        if (honesty.MisleadingShare > 0.5)
        {
            throw new InputException(isShift
                ? $"{beside}, which is too far for biases; give the antenna's positions, in the site's frame"
                : Invariant($"the reference is {usual:0.00} m from the fixes at best; ")
                    + "is it of this run, in metres, and in the site's frame?");
        }

        return isShift && (honesty.InsideRadiusShare < 0.5 || honesty.InsideVerticalShare < 0.5)
            ? new("reference_shifted", $"{beside}, and later fixes will follow it; check that it gives the antenna's place")
            : null;
    }
}
