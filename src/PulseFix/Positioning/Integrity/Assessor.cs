using PulseFix.Estimation;
using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Geometry;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Integrity;

/// <summary>
/// Bounds the error of a track from its paths. The filter's view of which are blocked is only one <see cref="FaultMode"/> of many.
/// Each is solved and weighed, as GNSS receivers do by solution separation, and the bounds hold 95 % of them all together.
/// </summary>
internal sealed class Assessor(Site site, bool heightKnown)
{
    /// <summary>The tracker has found most blocked paths already. This share of them stands for those that it has not. Tuned.</summary>
    private const double UnnoticedShare = 0.5;

    /// <summary>One path may be wild. More, and the site or the rows are not as the model has them.</summary>
    private const int MostWildPaths = 1;

    private readonly FaultSearch search = new();
    private HiddenError hidden;

    public Assessor Copy() => new(site, heightKnown) { hidden = hidden };

    /// <summary>Looks at a track's paths as they are now, and learns from their misfit.</summary>
    /// <param name="filter">The track's filter.</param>
    /// <param name="step">The time since it was last assessed.</param>
    /// <param name="blockedLinkShare">The share of the links between anchors that are blocked. Agents' paths fare no better.</param>
    public Assessment Assess(TrackFilter filter, double step, double blockedLinkShare)
    {
        Span<int> anchors = stackalloc int[TrackFilter.MostPaths];
        Span<PathMisfit> paths = stackalloc PathMisfit[TrackFilter.MostPaths];
        uint distrusted = Gather(filter, ref anchors, ref paths);

        var model = filter.Model;
        var prior = new FaultPrior(hidden.ClearSigma(model), Math.Max(UnnoticedShare * model.NlosShare, blockedLinkShare), heightKnown);
        var modes = search.Run(paths, distrusted, prior);
        Learn(modes, step);

        double variance = hidden.Variance(model);
        var dilution = PathMisfit.Dilution(paths, 0, heightKnown);
        var common = filter.Kind == MeasurementKind.Range ? FromSharedError(filter, anchors, paths, dilution) : default;
        var own = filter.CovarianceAt(filter.Seconds) + common;
        var nominal = ErrorBounds.Of(own + (dilution * variance));
        var margin = BoundsOver(modes, own, variance, prior.SigmaMetres).Beyond(nominal);
        bool isPoor = Dilution.IsPoor(dilution) || Dilution.IsPoor(PathMisfit.Dilution(paths, distrusted, heightKnown));
        bool isUnexplained = modes[0].Wild > MostWildPaths || Math.Max(margin.Across, margin.Up) > FaultMode.ReachMetres;
        return new(dilution, (dilution * variance) + common, margin, isPoor, isUnexplained);
    }

    /// <summary>Cuts the spans to the paths that the track rests on. Returns one bit for each that the tracker distrusts.</summary>
    private uint Gather(TrackFilter filter, ref Span<int> anchors, ref Span<PathMisfit> paths)
    {
        double since = Math.Min(new PathSurvey(filter, filter.Seconds).FreshSince, filter.SupportedSince);
        var position = filter.Position;
        uint distrusted = 0;
        int count = 0;
        foreach (var path in filter.Paths)
        {
            if (path.HeardAt >= since && !path.IsDeselected)
            {
                var direction = LineOfSight.Between(site.Anchors[path.Anchor].Position, position).Direction;
                distrusted |= path.IsTrusted ? 0 : 1u << count;
                anchors[count] = path.Anchor;
                int group = filter.Kind == MeasurementKind.Pseudorange ? path.TimeBase : -1;
                paths[count++] = new(direction, filter.ErrorOf(path), path.Confidence, group);
            }
        }

        anchors = anchors[..count];
        paths = paths[..count];
        if (filter.Kind is MeasurementKind.Difference or MeasurementKind.Pseudorange)
        {
            Span<Tie> ties = stackalloc Tie[PairSet.MostPairs];
            ties = ties[..filter.Ties(anchors, since, ties)];
            TiedPaths.Group(paths, ties, filter.IsAllTied);
            TiedPaths.AddAbsorbed(paths, ties, filter.TravelledMetres);
        }

        return distrusted;
    }

    /// <summary>The covariance from an offset and a scale that all ranges share, and that the filter takes to be known.</summary>
    private Symmetric3 FromSharedError(TrackFilter filter, ReadOnlySpan<int> anchors, ReadOnlySpan<PathMisfit> paths, Symmetric3 dilution)
    {
        Point ofOffset = default, ofScale = default;
        double meanMetres = 0;
        for (int i = 0; i < paths.Length; i++)
        {
            double metres = site.Anchors[anchors[i]].Position.DistanceTo(filter.Position);
            ofOffset += paths[i].Direction;
            ofScale += paths[i].Direction * metres;
            meanMetres += metres / paths.Length;
        }

        return Symmetric3.Outer(dilution * ofOffset * filter.Shared.OffsetSigmaMetres)
            + Symmetric3.Outer(dilution * (ofScale - (ofOffset * meanMetres)) * filter.Shared.ScaleSigma);
    }

    private void Learn(ReadOnlySpan<FaultMode> modes, double step)
    {
        double total = 0, squares = 0, spare = 0;
        foreach (var mode in modes)
        {
            double weight = Math.Exp(mode.LogWeight - modes[0].LogWeight);
            total += weight;
            squares += mode.Spare > 0 ? weight * mode.SquaredMisfit : 0;
            spare += weight * Math.Max(0, mode.Spare);
        }

        if (double.IsFinite(squares / total))
        {
            hidden.Learn(step, squares / total, spare / total);
        }
    }

    /// <summary>In each mode the filter keeps its own covariance, and the hidden errors act through that mode's clear paths.</summary>
    private static ErrorBounds BoundsOver(ReadOnlySpan<FaultMode> modes, in Symmetric3 own, double hiddenVariance, double sigmaMetres)
    {
        Span<ErrorPart> across = stackalloc ErrorPart[modes.Length], up = stackalloc ErrorPart[modes.Length];
        for (int i = 0; i < modes.Length; i++)
        {
            double weight = Math.Exp(modes[i].LogWeight - modes[0].LogWeight);
            double scale = modes[i].Spare < 0 ? 1 : hiddenVariance / (sigmaMetres * sigmaMetres);
            var shift = ErrorBounds.Reaching(modes[i].Shift);
            var bounds = ErrorBounds.Of(own + (modes[i].Covariance * scale));
            across[i] = new(weight, shift.Across, bounds.Across);
            up[i] = new(weight, shift.Up, bounds.Up);
        }

        return new(ProtectionLevel.Of(across), ProtectionLevel.Of(up));
    }
}
