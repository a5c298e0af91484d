using PulseFix.Estimation;
using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Geometry;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Navigation;

/// <summary>
/// Takes the <see cref="RangeBias"/> off one agent's two-way ranges, and learns it from them. A few times a second each anchor's ranges are
/// brought to one moment and solved as a snapshot. The track only says where to start, so its motion model has no say in the bias.
/// </summary>
internal sealed class RangeCorrector(Site site, double? heightMetres)
{
    private const double PauseSeconds = 0.25;

    /// <summary>An anchor whose last two ranges are further apart, or older, than this is left out of a round.</summary>
    private const double LongestGapSeconds = 3.5;

    /// <summary>An anchor that has missed this many of its turns does not hold a round back.</summary>
    private const double MissedTurns = 1.5;

    /// <summary>A straight line between two ranges misses by an eighth of the acceleration times the gap squared: at 0.5 m/s².</summary>
    private const double BendMetres = 0.5 / 8;

    /// <summary>The error of a clear path besides the radio's noise, as in a cold start.</summary>
    private const double ClearSigmaMetres = 0.1;

    private readonly RangeBias bias = new();
    private readonly List<(Measurement Before, Measurement Last)> latest = [];
    private double learnedAt = double.NegativeInfinity, meanMetres;

    /// <summary>The row without the bias, and with what is uncertain of it.</summary>
    /// <param name="row">A range as the radios gave it.</param>
    /// <param name="filter">The agent's filter, if it has a track.</param>
    public Measurement Correct(in Measurement row, TrackFilter? filter)
    {
        Remember(row);
        if (filter is not null && Math.Abs(row.Seconds - learnedAt) > Math.Max(PauseSeconds, filter.RoundSeconds))
        {
            learnedAt = row.Seconds;
            Learn(row.Seconds, filter);
        }

        // The bias at the mean length is shared by all paths. Only what the scale adds to that tells on each alone.
        double metres = bias.Correct(row.Metres);
        return row with
        {
            Metres = metres,
            Variance = bias.ScaleVariance * (row.Metres - meanMetres) * (row.Metres - meanMetres),
            Shared = new(bias.SigmaAt(meanMetres), Math.Sqrt(bias.ScaleVariance)),
        };
    }

    private void Remember(in Measurement row)
    {
        int own = -1, oldest = 0, longest = 0;
        double sum = row.Metres, count = 1;
        for (int i = 0; i < latest.Count; i++)
        {
            var last = latest[i].Last;
            own = last.Anchor == row.Anchor ? i : own;
            oldest = last.Seconds < latest[oldest].Last.Seconds ? i : oldest;
            longest = last.Metres > latest[longest].Last.Metres ? i : longest;
            if (last.Anchor != row.Anchor && row.Seconds - last.Seconds < LongestGapSeconds)
            {
                sum += last.Metres;
                count++;
            }
        }

        meanMetres = sum / count;
        if (own >= 0)
        {
            latest[own] = (latest[own].Last, row);
        }
        else if (latest.Count < TrackFilter.MostPaths)
        {
            latest.Add((row, row));
        }
        else if (row.Seconds - latest[oldest].Last.Seconds > LongestGapSeconds)
        {
            latest[oldest] = (row, row);
        }
        else if (row.Metres < PathSet.NearerFactor * latest[longest].Last.Metres)
        {
            latest[longest] = (row, row);
        }
    }

    private void Learn(double seconds, TrackFilter filter)
    {
        var ranges = Round(seconds, filter.Model.NoiseVariance);
        bool heightKnown = heightMetres is not null;
        if (ranges.Length <= filter.AnchorsNeeded)
        {
            return;
        }

        var fit = Hypothesis.From(site, ranges, ranges, filter.Position, heightKnown);
        if (fit.ClearOf(site, ranges) is var clear && clear.Length > filter.AnchorsNeeded && double.IsFinite(fit.Cost))
        {
            bias.Learn(MisfitOf(clear, fit.Position, heightKnown));
        }
    }

    /// <summary>The corrected ranges at the latest time that lies between two of every anchor's.</summary>
    private Pseudorange[] Round(double seconds, double noiseVariance)
    {
        var heard = latest.FindAll(own => own.Last.Seconds - own.Before.Seconds is var gap && gap > 0 && gap < LongestGapSeconds
            && Math.Abs(seconds - own.Last.Seconds) < MissedTurns * gap);
        double moment = heard.Count > 0 ? heard.Min(own => own.Last.Seconds) : 0;
        double offsetWeight = 1 / Math.Pow(bias.SigmaAt(meanMetres), 2);
        return [.. heard.Select(own =>
        {
            double gap = own.Last.Seconds - own.Before.Seconds;
            double metres = double.Lerp(own.Before.Metres, own.Last.Metres, Math.Max(0, moment - own.Before.Seconds) / gap);
            double variance = (ClearSigmaMetres * ClearSigmaMetres) + noiseVariance + Math.Pow(BendMetres * gap * gap, 2)
                + (bias.ScaleVariance * Math.Pow(metres - meanMetres, 2));
            return new Pseudorange(own.Last.Anchor, bias.Correct(metres), Math.Sqrt(variance)) { OffsetWeight = offsetWeight };
        })];
    }

    /// <summary>For columns x and y, the product without what a move imitates is Σxy − (Σxu)ᵀ·(Σuuᵀ)⁻¹·(Σyu), over directions u.</summary>
    private RangeBias.Misfit MisfitOf(Pseudorange[] clear, Point position, bool heightKnown)
    {
        Symmetric3 information = default, products = default;
        Point ofOffset = default, ofScale = default, ofError = default;
        double variance = 0;
        foreach (var range in clear)
        {
            var (distance, direction) = LineOfSight.Between(site.Anchors[range.Anchor].Position, position);
            double error = bias.OffsetMetres + ((1 + bias.Scale) * range.Metres) - distance;
            information += Symmetric3.Outer(direction);
            products += Symmetric3.Outer(new(1, distance, error));
            ofOffset += direction;
            ofScale += direction * distance;
            ofError += direction * error;
            variance += range.SigmaMetres * range.SigmaMetres / clear.Length;
        }

        var dilution = Symmetric3.BoundedInverse(information, heightKnown);
        return new(
            products.XX - ofOffset.Dot(dilution * ofOffset),
            products.XY - ofOffset.Dot(dilution * ofScale),
            products.YY - ofScale.Dot(dilution * ofScale),
            products.XZ - ofOffset.Dot(dilution * ofError),
            products.YZ - ofScale.Dot(dilution * ofError),
            variance);
    }
}
