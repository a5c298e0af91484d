using PulseFix.Estimation;
using PulseFix.Positioning.Integrity;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Navigation;

/// <summary>
/// Holds fixes back, runs the tracker backwards over the same rows, and joins the two estimates by their covariances. Each direction
/// notices a blocked path a little late, but on opposite sides of it. Work goes in overlapping blocks, so memory stays bounded.
/// </summary>
internal sealed class Smoother(Navigator forward, double rateHz, Action<double, TrackEstimate?> emit)
{
    private const double BlockSeconds = 30;

    /// <summary>The backward run starts where the forward one stands, and gets this long to move on from there.</summary>
    private const double OverlapSeconds = 10;

    /// <summary>Bounds the memory of a feed whose time stands still.</summary>
    private const int MostRows = 400_000;

    /// <summary>Estimates this far apart are on different solutions, and their mean would be on neither.</summary>
    private const double IrreconcilableChiSquare = 50;

    private readonly List<Measurement> rows = [];
    private readonly List<Held> held = [];
    private TrackEstimate?[] released = [];
    private long rowsReleased;

    public void Add(in Measurement row)
    {
        if (rows.Count == MostRows)
        {
            Release(held.Count);
        }

        rows.Add(row);
    }

    public void Hold(double stampSeconds, double ownSeconds, TrackEstimate? estimate)
    {
        held.Add(new(stampSeconds, ownSeconds, rowsReleased + rows.Count, estimate));
        if (stampSeconds - held[0].StampSeconds > BlockSeconds + OverlapSeconds)
        {
            Release(held.FindIndex(fix => fix.StampSeconds > stampSeconds - OverlapSeconds));
        }
    }

    public void Complete() => Release(held.Count);

    /// <summary>The two share the paths' biases, so the joint covariance is their harmonic mean, and not half of that.</summary>
    private static TrackEstimate? Join(TrackEstimate? forward, TrackEstimate? backward)
    {
        if (forward is not { } a || backward is not { } b)
        {
            return forward ?? backward;
        }

        // The backward run has only the stamps, which have nothing to add to whole cycles.
        if (a.Phase == PhaseUse.WholeCycles)
        {
            return a;
        }

        bool heightKnown = a.Covariance.ZZ == 0;
        var apart = b.Position - a.Position;
        var pull = Symmetric3.BoundedInverse(a.Covariance + b.Covariance, heightKnown) * apart;
        var better = (Rank(b), -b.Confidence).CompareTo((Rank(a), -a.Confidence)) < 0 ? b : a;
        if (pull.Dot(apart) > IrreconcilableChiSquare)
        {
            return Rank(a) == Rank(b) ? better with { Margin = better.Margin + ErrorBounds.Reaching(apart) } : better;
        }

        var information = Symmetric3.BoundedInverse(a.Covariance, heightKnown) + Symmetric3.BoundedInverse(b.Covariance, heightKnown);
        return better with
        {
            Position = a.Position + (a.Covariance * pull),
            Covariance = Symmetric3.BoundedInverse(information, heightKnown) * 2,
            Velocity = (a.Velocity + b.Velocity) / 2,
            Margin = ErrorBounds.Min(a.Margin, b.Margin),
            Phase = a.Phase,
        };

        static int Rank(TrackEstimate estimate) => estimate.Status switch { FixStatus.Ok => 0, FixStatus.Coasting => 2, _ => 1 };
    }

    private void Release(int count)
    {
        TrackEstimate?[] track = [.. released, .. RunBackwards()];
        for (int fix = 0; fix < count; fix++)
        {
            emit(held[fix].StampSeconds, TrackCurve.At(track, released.Length + fix, rateHz));
        }

        int end = released.Length + count, spent = count < held.Count ? (int)(held[count].RowsBefore - rowsReleased) : rows.Count;
        released = track[Math.Max(0, end - (int)(OverlapSeconds * rateHz))..end];
        rows.RemoveRange(0, spent);
        held.RemoveRange(0, count);
        rowsReleased += spent;
    }

    private TrackEstimate?[] RunBackwards()
    {
        var backward = forward.Reversed();
        var joined = new TrackEstimate?[held.Count];
        for (int fix = held.Count - 1, row = rows.Count - 1; fix >= 0; fix--)
        {
            for (; row >= held[fix].RowsBefore - rowsReleased; row--)
            {
                backward.Push(rows[row] with { Seconds = -rows[row].Seconds });
            }

            var later = row < rows.Count - 1 ? backward.At(-held[fix].OwnSeconds) : null;
            joined[fix] = Join(held[fix].Estimate, later is { } back ? back with { Velocity = back.Velocity * -1 } : null);
        }

        return joined;
    }

    private readonly record struct Held(double StampSeconds, double OwnSeconds, long RowsBefore, TrackEstimate? Estimate);
}
