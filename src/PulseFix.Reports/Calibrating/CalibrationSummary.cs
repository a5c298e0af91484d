using PulseFix.Calibration;
using PulseFix.Reports.Pages;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Calibrating;

/// <summary>A calibration as the terminal shows it.</summary>
internal static class CalibrationSummary
{
    /// <summary>Of more anchors, only those with the largest biases are listed. The site's file has them all.</summary>
    private const int MostListed = 16;

    public static IEnumerable<string> Lines(CalibrationResult result) =>
    [
        .. Errors(result.Before, result.After).Lines(),
        "",
        .. Lesson(result),
        .. result.Site.Calibration is { } kept ? Learned(kept) : [],
    ];

    private static ReportTable Errors(HeldOutError before, HeldOutError after)
    {
        (string Name, Func<HeldOutError, double?> Metres)[] measures =
        [
            ("fixes, horizontal p90", error => error.HorizontalP90Metres),
            ("fixes, 3-D p90", error => error.SpatialP90Metres),
            (before.HorizontalP90Metres is null ? "misfit of a clear path" : "error of a clear path", error => error.PathMetres),
            ("error of a pair", error => error.PairMetres),
        ];
        return new(
            ["on held-out stretches", "before", "after"],
            [
                .. measures.Where(measure => measure.Metres(before) is not null)
                    .Select(measure => new[] { measure.Name, Metres(measure.Metres(before)), Metres(measure.Metres(after)) }),
            ]);
    }

    private static IEnumerable<string> Lesson(CalibrationResult result)
    {
        var (low, high) = Space.Around(result.Places);
        string source = result.ReferenceDelaySeconds is null ? "without a reference" : "with a reference";
        yield return $"Taught {source}, for {Number(result.TaughtSeconds, 0, " s")}, "
            + $"at heights of {Number(low.Z, 1)} to {Number(high.Z, 1, " m")}.";
        if (result.ReferenceDelaySeconds is { } delay)
        {
            yield return $"Time offset: {Number(delay, 3, " s")} was added to the reference's times.";
        }
    }

    private static IEnumerable<string> Learned(SiteCalibration kept)
    {
        if (kept.Rows == RowKind.Ranges)
        {
            yield return $"All ranges: an offset of {Metres(kept.RangeOffsetMetres)}, "
                + $"and a scale of {Number(100 * kept.RangeScale, 2, " %")}.";
        }

        var biased = kept.Anchors.Where(anchor => anchor.Metres != 0).OrderByDescending(anchor => Math.Abs(anchor.Metres)).ToList();
        yield return $"Kept: the biases of {Count(biased.Count)} anchors and {Count(kept.Pairs.Count)} pairs, "
            + (kept.Spots is [] ? "and no map." : $"and a map of {Count(kept.Spots.Count)} spots.");
        var table = new ReportTable(
            ["anchor", "reads long by"], [.. biased.Take(MostListed).Select(each => new[] { each.Id, Metres(each.Metres) })]);
        foreach (string line in biased is [] ? [] : table.Lines().Prepend(""))
        {
            yield return line;
        }
    }
}
