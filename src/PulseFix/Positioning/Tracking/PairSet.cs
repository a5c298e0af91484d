using PulseFix.Estimation;
using PulseFix.Positioning.Errors;

namespace PulseFix.Positioning.Tracking;

/// <summary>A pair, by its anchors' places in a list, and how much too large the second's distance less the first's reads.</summary>
internal readonly record struct Tie(int From, int To, double BiasMetres);

/// <summary>
/// The pairs of anchors that range differences come from, each with a state for its bias. A radio forms a difference from the flight time
/// between the two anchors, so that link's error is in it, and changes sign with the pair's order.
/// </summary>
internal sealed class PairSet
{
    /// <summary>
    /// Holds all 28 pairs of eight anchors. Where there are more, each matters less, and the rest go without a state.
    /// </summary>
    public const int MostPairs = 32;

    /// <summary>A pair that has not been heard for this long gives up its state to one that is heard.</summary>
    private const double StaleSeconds = 2;

    private List<PairState> pairs = [];

    public bool IsFull => pairs.Count == MostPairs;

    /// <summary>Notes a difference, and moves its pair's state up to its time. Null if the pair has none and all are in use.</summary>
    public PairState? Hear(KalmanState state, in Measurement row, ErrorModel model)
    {
        if (Find(state, Math.Min(row.Anchor, row.Reference), Math.Max(row.Anchor, row.Reference), row.Seconds, model) is not { } pair)
        {
            return null;
        }

        pair.HeardAt = row.Seconds;
        if (row.Seconds - pair.AgedAt is > PathState.BiasStepSeconds and var seconds)
        {
            pair.AgedAt = row.Seconds;
            state.Fade(pair.State, ErrorModel.PairBiasKept(seconds, Motion.Speed(state)), model.PairVariance);
        }

        return pair;
    }

    /// <summary>Writes the pairs among some anchors whose rows have fitted since a time, and returns their number.</summary>
    public int Ties(KalmanState state, ReadOnlySpan<int> anchors, double since, Span<Tie> ties)
    {
        int count = 0;
        foreach (var pair in pairs)
        {
            int low = anchors.IndexOf(pair.Low), high = anchors.IndexOf(pair.High);
            if (low >= 0 && high >= 0 && pair.FittedAt >= since)
            {
                ties[count++] = new(low, high, state[pair.State]);
            }
        }

        return count;
    }

    /// <summary>A copy for a filter whose time runs backwards from <paramref name="seconds"/>.</summary>
    public PairSet Reversed(double seconds) => new() { pairs = [.. pairs.Select(pair => pair.Reversed(seconds))] };

    private PairState? Find(KalmanState state, int low, int high, double seconds, ErrorModel model)
    {
        PairState? stale = null;
        foreach (var pair in pairs)
        {
            if (pair.Low == low && pair.High == high)
            {
                return pair;
            }

            stale = seconds - pair.HeardAt > StaleSeconds ? pair : stale;
        }

        if (pairs.Count < MostPairs)
        {
            pairs.Add(stale = new(state.Size));
            state.Grow(state.Size + 1);
        }

        if (stale is not null)
        {
            stale.Low = low;
            stale.High = high;
            stale.AgedAt = stale.FittedAt = seconds;
            state.Reset(stale.State, 0, model.PairVariance);
        }

        return stale;
    }
}
