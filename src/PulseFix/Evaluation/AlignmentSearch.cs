using PulseFix.Estimation;

namespace PulseFix.Evaluation;

/// <summary>An alignment, and the mean error that it leaves.</summary>
internal sealed record AlignmentFit(Alignment Alignment, double ErrorMetres)
{
    /// <summary>The true track's mean distance from its centre.</summary>
    public double SpreadMetres { get; init; }
}

/// <summary>
/// Finds the clock, unit and frame in which a truth lies nearest to the fixes. Time offsets are scanned over all that leave the two tracks
/// half of the shorter in common, and the best few are refined. For each, the unit is one of the usual ones, and the frame is a
/// least-squares fit.
/// </summary>
/// <param name="tracks">What is compared.</param>
/// <param name="given">The user's own time offset, or none.</param>
/// <param name="keepsOffset">Whether that offset is to be taken as it is.</param>
internal sealed class AlignmentSearch(TrackPairs tracks, Alignment given, bool keepsOffset)
{
    private const int FineSamples = 512, ScanSamples = 48;

    /// <summary>A walker covers a third of a metre in this time, which a scan still sees as a dip.</summary>
    private const double ScanStepSeconds = 0.25;
    private const int FewestScanSteps = 100, MostScanSteps = 30_000, DipsRefined = 6;

    /// <summary>Any further freedom lowers the error a little, so a fit must gain this much to replace a plainer one.</summary>
    private const double WorthwhileShare = 0.05, WorthwhileMetres = 0.001;

    /// <summary>To count as a cause, it must take this share off the error. Tuned on real flights with their own truth.</summary>
    private const double CauseShare = 0.4;

    /// <summary>A site's own bias shifts a track by up to the second of these, so a smaller gain says nothing of the frame.</summary>
    private const double CauseMetres = 0.02, FrameCauseMetres = 0.25;

    /// <summary>The error as things stand; infinite if the tracks share no time.</summary>
    public AlignmentFit AsGiven => field ??= Fit(given, [given.LengthUnit], fitsFrame: false);

    /// <summary>The best fit of everything.</summary>
    public AlignmentFit Align() => Best(fitsTime: true, fitsFrame: true);

    /// <summary>The plainest fit that explains most of the error, if one does.</summary>
    public AlignmentFit? Explain()
    {
        var reframed = Best(fitsTime: false, fitsFrame: true);
        var retimed = Best(fitsTime: true, fitsFrame: false);

        // Along a short or straight track, a shift looks much like a delay. The delay is no cause if the shift fits far better.
        bool mayBeLate = !Gains(reframed, retimed, CauseShare, WorthwhileMetres);
        var cause = Choose(AsGiven, Best(fitsTime: false, fitsFrame: false), CauseMetres);
        cause = mayBeLate ? Choose(cause, retimed, CauseMetres) : cause;
        cause = Choose(cause, reframed, FrameCauseMetres);
        cause = cause.ErrorMetres > FrameCauseMetres ? Choose(cause, Align(), FrameCauseMetres) : cause;
        return cause == AsGiven ? null : cause;

        AlignmentFit Choose(AlignmentFit plainer, AlignmentFit fit, double metres) =>
            Gains(fit, plainer, CauseShare, metres) && IsConvincing(fit) ? fit : plainer;
    }

    private static bool Gains(AlignmentFit fit, AlignmentFit other, double share, double metres) =>
        fit.ErrorMetres < Math.Min((1 - share) * other.ErrorMetres, other.ErrorMetres - metres);

    private static AlignmentFit Better(AlignmentFit plainer, AlignmentFit other) =>
        Gains(other, plainer, WorthwhileShare, WorthwhileMetres) ? other : plainer;

    /// <summary>
    /// Any two tracks can be brought closer, and any still point onto another. So the fit must follow the track's shape, unless all that it
    /// changes is a unit, and the error falls by the order that this brings.
    /// </summary>
    private bool IsConvincing(AlignmentFit fit) => fit.ErrorMetres < fit.SpreadMetres / 4
        || (fit.Alignment == given with { LengthUnit = fit.Alignment.LengthUnit } && fit.ErrorMetres < AsGiven.ErrorMetres / 10);

    private AlignmentFit Best(bool fitsTime, bool fitsFrame) => (fitsTime ? Clocks(fitsFrame) : [])
        .Aggregate(Fit(given, Alignment.LengthUnits, fitsFrame), Better);

    /// <summary>The fits at other clocks, from the likeliest to the least, since a track of several laps fits at each lap.</summary>
    private IEnumerable<AlignmentFit> Clocks(bool fitsFrame)
    {
        if (tracks.Spans is not var (fixes, truth) || !(fixes.To > fixes.From && truth.To > truth.From))
        {
            yield break;
        }

        double ratio = (fixes.To - fixes.From) / (truth.To - truth.From);
        var likeliest = Alignment.TimeUnits.MinBy(unit => Math.Abs(Math.Log(unit.Size / ratio)))!;
        foreach (var unit in new[] { given.TimeUnit, likeliest }.Distinct())
        {
            var clock = given with { TimeUnit = unit };
            yield return Fit(clock, Alignment.LengthUnits, fitsFrame);
            double from = truth.From * unit.Size, to = truth.To * unit.Size, shared = Math.Min(to - from, fixes.To - fixes.From) / 2;
            double least = fixes.From + shared - to, most = fixes.To - shared - from, together = fixes.From - from;
            int steps = (int)Math.Clamp((most - least) / ScanStepSeconds, FewestScanSteps, MostScanSteps);
            double step = (most - least) / steps;
            IEnumerable<double> dips = keepsOffset ? [] : Scan(clock, least, step, steps, fitsFrame)
                .Concat(given.OffsetSeconds > least && given.OffsetSeconds < most ? [given.OffsetSeconds] : [])
                .Append(together)
                .OrderBy(offset => Math.Min(Math.Abs(offset - given.OffsetSeconds), Math.Abs(offset - together) + step));
            foreach (double offset in dips)
            {
                yield return Refine(clock with { OffsetSeconds = offset }, step, fitsFrame);
            }
        }
    }

    /// <summary>The offsets at which the error dips lowest.</summary>
    private IEnumerable<double> Scan(Alignment clock, double least, double step, int steps, bool fitsFrame)
    {
        double[] errors = new double[steps + 1];
        for (int i = 0; i <= steps; i++)
        {
            var samples = tracks.Sample(clock with { OffsetSeconds = least + (i * step) }, ScanSamples);
            errors[i] = samples.Count < ScanSamples / 4 ? double.PositiveInfinity : Alignment.LengthUnits.Min(unit =>
                fitsFrame ? TrackPairs.ShapeError(samples, unit.Size) : TrackPairs.MeanError(samples, truth => truth * unit.Size));
        }

        return Enumerable.Range(0, steps + 1)
            .Where(i => errors[i] <= errors[Math.Max(i - 1, 0)] && errors[i] <= errors[Math.Min(i + 1, steps)])
            .OrderBy(i => errors[i])
            .Take(DipsRefined)
            .Select(i => least + (i * step));
    }

    /// <summary>Moves the offset downhill, in steps that halve down to a millisecond.</summary>
    private AlignmentFit Refine(Alignment clock, double step, bool fitsFrame)
    {
        var best = Fit(clock with { OffsetSeconds = Math.Round(clock.OffsetSeconds, 3) }, Alignment.LengthUnits, fitsFrame);
        for (double reach = Math.Max(step, ScanStepSeconds); reach > 0.0005; reach /= 2)
        {
            var last = best.Alignment;
            best = new[] { -reach, reach }
                .Select(move => Fit(last with { OffsetSeconds = Math.Round(last.OffsetSeconds + move, 3) }, [last.LengthUnit], fitsFrame))
                .Prepend(best)
                .MinBy(fit => fit.ErrorMetres)!;
        }

        return best;
    }

    private AlignmentFit Fit(Alignment clock, IReadOnlyList<Alignment.Unit> units, bool fitsFrame)
    {
        var samples = tracks.Sample(clock, FineSamples);
        if (samples is [])
        {
            return new(clock, double.PositiveInfinity);
        }

        var centre = Rigid.Centre([.. samples.Select(each => each.Truth)]);
        double spread = samples.Average(each => each.Truth.DistanceTo(centre));
        return units
            .Select(unit => clock with { LengthUnit = unit, Motion = fitsFrame ? TrackPairs.FitMotion(samples, unit.Size) : null })
            .Select(each => new AlignmentFit(each, TrackPairs.MeanError(samples, each.PlaceOf))
            {
                SpreadMetres = spread * each.LengthUnit.Size,
            })
            .Aggregate((plainer, other) => Gains(other, plainer, CauseShare, CauseMetres) ? other : plainer);
    }
}
