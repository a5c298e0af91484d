using System.Runtime.InteropServices;

namespace PulseFix.Formats;

/// <summary>
/// Finds where a file that was joined from one log for each host can be cut: before each row after which no earlier listener is heard
/// again. In two-way ranges the anchor counts as the listener.
/// </summary>
internal sealed class ListenerRuns : IMeasurementSink
{
    /// <summary>Several rounds of one listener, and the start of one round of a site.</summary>
    public const int HeadRows = 64;

    /// <summary>A file with more listeners than this was not joined from their logs.</summary>
    private const int MostListeners = 4 * Site.MaxAnchors;

    private readonly Dictionary<string, (long First, long Last)> listeners = new(StringComparer.Ordinal);
    private readonly HashSet<string> senders = new(StringComparer.Ordinal);
    private double lastSeconds = double.NegativeInfinity;
    private bool isInOrder = true;

    public long Rows { get; private set; }

    /// <summary>Whether the first rows lack most of the listeners that a site's rows would have.</summary>
    public bool StartsWithFewListeners => listeners.Count == 1 || (listeners.Count > 0 && 2 * listeners.Count <= senders.Count);

    public void Push(in Reception reception)
    {
        if (Rows < HeadRows)
        {
            senders.Add(reception.TxId);
        }

        Note(reception.RxId, reception.TimeSeconds);
    }

    public void Push(in RangeDifference difference) => Rows++;

    public void Push(in TwoWayRange range) => Note(range.Anchor, range.TimeSeconds);

    /// <summary>The number of the first row of each part. Listeners that only follow one another in time make one part.</summary>
    public List<long> Cuts()
    {
        List<long> cuts = [0];
        if (isInOrder || listeners.Count == MostListeners)
        {
            return cuts;
        }

        long reach = 0;
        foreach (var (first, last) in listeners.Values.Order())
        {
            if (first > reach)
            {
                cuts.Add(first);
            }

            reach = Math.Max(reach, last);
        }

        return cuts;
    }

    private void Note(string listener, double? seconds)
    {
        isInOrder &= seconds >= lastSeconds;
        lastSeconds = seconds ?? lastSeconds;
        if (listeners.Count < MostListeners)
        {
            ref var run = ref CollectionsMarshal.GetValueRefOrAddDefault(listeners, listener, out bool isKnown);
            run = (isKnown ? run.First : Rows, Rows);
        }

        Rows++;
    }
}
