namespace PulseFix.Positioning;

/// <summary>
/// A position that explains a snapshot in which some paths may be blocked or wild.
/// <para>
/// A range's error is Gaussian if its path is clear, positive and exponential if it is blocked, and of either sign with a Cauchy tail if
/// something else is wrong. The cost is the negative log of that mixture, and is minimized by reweighted least squares.
/// </para>
/// </summary>
/// <param name="Position">The position.</param>
/// <param name="OffsetMetres">The ranges' common offset.</param>
/// <param name="Cost">The negative log-likelihood.</param>
/// <param name="Clear">How many paths it takes to be clear.</param>
/// <param name="Wild">How many it can explain neither as clear nor as blocked.</param>
internal readonly record struct Explanation(Point Position, double OffsetMetres, double Cost, int Clear, int Wild)
{
    private const double BlockedShare = 0.25;
    private const double WildShare = 0.01;

    /// <summary>A detour round furniture or through a wall.</summary>
    private const double MeanDetourMetres = 0.7;
    private const double WildScaleMetres = 2;

    private const int Rounds = 6;
    private const double ConvergedMetres = 0.005;

    /// <summary>The nearest minimum to a first guess.</summary>
    public static Explanation Near(Site site, ReadOnlySpan<Pseudorange> ranges, Point position, double offsetMetres, bool heightKnown)
    {
        Span<Pseudorange> weighted = stackalloc Pseudorange[ranges.Length];
        var best = Weigh(site, ranges, position, offsetMetres, weighted);
        for (int round = 0; round < Rounds; round++)
        {
            var fit = SnapshotFit.Refine(site, weighted, best.Position, heightKnown, iterations: 1);
            var next = Weigh(site, ranges, fit.Position, fit.OffsetMetres, weighted);
            bool converged = next.Position.DistanceTo(best.Position) < ConvergedMetres;
            best = next;
            if (converged)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The minimum nearest to the position that a few of the ranges give by themselves.</summary>
    public static Explanation From(Site site, ReadOnlySpan<Pseudorange> ranges, ReadOnlySpan<Pseudorange> few, Point guess, bool heightKnown)
    {
        var fit = SnapshotFit.Refine(site, few, guess, heightKnown, iterations: 8);
        return Near(site, ranges, fit.Position, fit.OffsetMetres, heightKnown);
    }

    public double Residual(Site site, in Pseudorange range) =>
        range.Metres - OffsetMetres - site.Anchors[range.Anchor].Position.DistanceTo(Position);

    /// <summary>The ranges whose paths it takes to be clear.</summary>
    public Pseudorange[] ClearOf(Site site, ReadOnlySpan<Pseudorange> ranges)
    {
        var self = this;
        return [.. ranges.ToArray().Where(range => Densities(self.Residual(site, range), range.SigmaMetres) is var d && d.Clear > d.Blocked + d.Wild)];
    }

    private static Explanation Weigh(Site site, ReadOnlySpan<Pseudorange> ranges, Point position, double offset, Span<Pseudorange> weighted)
    {
        double outside = (site.Space?.DistanceTo(position) ?? 0) / SnapshotFit.WallSigmaMetres;
        var result = new Explanation(position, offset, outside * outside / 2, 0, 0);
        for (int i = 0; i < ranges.Length; i++)
        {
            double residual = result.Residual(site, ranges[i]), sigma = ranges[i].SigmaMetres;
            var (clear, blocked, wild) = Densities(residual, sigma);
            double density = clear + blocked + wild;
            double weight = (clear / (sigma * sigma)) + (blocked / (MeanDetourMetres * Math.Max(residual, sigma)))
                + (2 * wild / ((WildScaleMetres * WildScaleMetres) + (residual * residual)));
            weighted[i] = ranges[i] with { SigmaMetres = Math.Sqrt(density / weight) };
            result = result with
            {
                Cost = result.Cost - Math.Log(density),
                Clear = result.Clear + (clear > blocked + wild ? 1 : 0),
                Wild = result.Wild + (wild > clear + blocked ? 1 : 0),
            };
        }

        bool inReach = position.DistanceTo(site.Anchors[ranges[0].Anchor].Position) < Geometry.RadioReachMetres;
        return inReach && double.IsFinite(result.Cost) ? result : result with { Cost = double.PositiveInfinity };
    }

    private static (double Clear, double Blocked, double Wild) Densities(double residual, double sigma)
    {
        double sigmas = residual / sigma, scaled = residual / WildScaleMetres;
        return (
            (1 - BlockedShare - WildShare) / (sigma * Math.Sqrt(Math.Tau)) * Math.Exp(-sigmas * sigmas / 2),
            residual > 0 ? BlockedShare / MeanDetourMetres * Math.Min(sigmas, 1) * Math.Exp(-residual / MeanDetourMetres) : 0,
            WildShare / (Math.PI * WildScaleMetres * (1 + (scaled * scaled))));
    }
}
