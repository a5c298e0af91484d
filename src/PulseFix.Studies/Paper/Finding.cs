using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Paper;

/// <summary>What a test says under one set of conditions, from worst to best.</summary>
internal enum Finding
{
    Fails,
    Unclear,
    Holds,
}

/// <summary>Tests that are decided only by a whole 95 % interval. What was not measured decides nothing.</summary>
internal static class Findings
{
    /// <summary>A gain counts from a fifth on, so that a real but tiny one is not judged by the luck of a seed.</summary>
    private const double Gain = 0.8;

    public static Finding Under(Estimate? value, double limit) => Of(value?.High < limit, value?.Low > limit);

    /// <summary>Whether a value is under so many times another.</summary>
    public static Finding Under(Estimate? value, double factor, Estimate? other) =>
        Of(value?.High < factor * other?.Low, value?.Low > factor * other?.High);

    /// <summary>Holds for a value that is at least a fifth lower than another, and fails for one that is higher.</summary>
    public static Finding Better(Estimate? value, Estimate? other) => Of(value?.High < Gain * other?.Low, value?.Low > other?.High);

    public static Finding Not(Finding finding) => Of(finding == Finding.Fails, finding == Finding.Holds);

    public static Finding All(params IEnumerable<Finding> findings) => findings.DefaultIfEmpty(Finding.Unclear).Min();

    public static Finding Of(bool holds, bool fails) => fails ? Finding.Fails : holds ? Finding.Holds : Finding.Unclear;
}
