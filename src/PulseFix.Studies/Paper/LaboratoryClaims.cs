using PulseFix.Studies.Metrics;
using PulseFix.Studies.Results;

namespace PulseFix.Studies.Paper;

/// <summary>What the paper measured on radios.</summary>
internal static class LaboratoryClaims
{
    public static IEnumerable<Claim> Judge(PointResult[] study)
    {
        Estimate? P90(string name) => study.Case(name).One(Metric.PositionP90);
        double PercentWithin(string name, double metres)
        {
            var cdf = study.Case(name).Single().Traces.Single(trace => trace.Kind == TraceKind.ErrorCdf);
            return 100 * cdf.X.Zip(cdf.Y).LastOrDefault(point => point.First <= metres).Second;
        }

        yield return Claim.Unchecked(
            "Commercial radios locate an agent within 10 cm, 90 % of the time",
            "10, 13",
            $"Simulated Case 1: 90 % within {P90("Case 1")} m with steady crystals,",
            $"and {P90("Case 1, wandering crystals")} m with wandering ones");
        yield return Claim.Unchecked(
            "With a path blocked, the two most confident anchors keep 90 % within 20 cm",
            "12, 13",
            $"Simulated Case 2: 90 % within {P90("Case 2, best two")} m");
        yield return Claim.Unchecked(
            "Using the blocked anchor too leaves only 80 % within 20 cm",
            "12, 13",
            $"Simulated Case 2: {PercentWithin("Case 2, all anchors", 0.2)} % within 20 cm,",
            $"as our locator discounts a blocked anchor even when it may use all");
        yield return Claim.Unchecked(
            "Three clear anchors do best, with 90 % within 10 cm",
            "13",
            $"Simulated Case 2 with nothing blocked: 90 % within {P90("Case 2, nothing blocked")} m");
    }
}
