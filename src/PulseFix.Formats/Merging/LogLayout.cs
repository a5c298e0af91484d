using System.Runtime.InteropServices;

namespace PulseFix.Formats;

/// <summary>
/// Finds whether a file was put together from its listeners' logs in a way that keeps a packet's rows apart: end to end, or sorted by the
/// times of hosts that disagree. In two-way ranges the anchor counts as the listener.
/// </summary>
/// <param name="site">The site, if there is one.</param>
internal sealed class LogLayout(Site? site) : IMeasurementSink
{
    /// <summary>A file with more listeners than this was not put together from their logs.</summary>
    private const int MostListeners = 4 * Site.MaxAnchors;

    /// <summary>Several rounds of one listener, and the start of one round of a site.</summary>
    private const int FirstRows = 64;

    /// <summary>A locator sorts rows that are this late itself. A site that fills the head sooner is too large to be searched.</summary>
    private const double HeadSeconds = 0.55;
    private const int MostHeadRows = 4096;
    private const int MostSketches = 128;

    private readonly Dictionary<string, (long First, long Last)> listeners = new(StringComparer.Ordinal);
    private readonly Dictionary<string, LogSketch> sketches = new(StringComparer.Ordinal);
    private readonly HashSet<string> senders = new(StringComparer.Ordinal);
    private double? firstSeconds, lastSeconds;
    private bool isInOrder = true, mayBeGrouped, mayBeApart;
    private long rows;

    /// <summary>Whether the rows so far leave a doubt. The first rows of most files leave none.</summary>
    public bool NeedsMore => rows < FirstRows || mayBeGrouped || (isInOrder && (IsInHead || mayBeApart));

    private bool IsInHead => rows < MostHeadRows && lastSeconds - firstSeconds <= HeadSeconds;

    public void Push(in Reception reception)
    {
        if (rows < FirstRows)
        {
            senders.Add(reception.TxId);
        }

        Note(reception.RxId, reception.TimeSeconds);
        if (isInOrder && (sketches.Count < MostSketches || sketches.ContainsKey(reception.RxId)))
        {
            ref var sketch = ref CollectionsMarshal.GetValueRefOrAddDefault(sketches, reception.RxId, out _);
            (sketch ??= new(site?.Radio ?? new())).Push(reception);
        }
    }

    public void Push(in RangeDifference difference) => rows++;

    public void Push(in TwoWayRange range) => Note(range.Anchor, range.TimeSeconds);

    /// <summary>What keeps the rows apart, once all have been pushed; null if nothing does.</summary>
    public Notice? Fault()
    {
        if (listeners.Count == MostListeners)
        {
            return null;
        }

        if (!isInOrder)
        {
            return mayBeGrouped && HasCut() ? new("grouped_by_listener", "the rows are grouped by listener") : null;
        }

        double[] offsets = mayBeApart ? LogAlignment.Offsets([.. sketches.Values]) : [];
        return offsets.Length > 0 && offsets.Max() - offsets.Min() > HeadSeconds
            ? new("sorted_apart", "the rows are sorted by the times of hosts that disagree")
            : null;
    }

    /// <summary>Whether there is a row after which no earlier listener is heard again.</summary>
    private bool HasCut()
    {
        long reach = 0;
        foreach (var (first, last) in listeners.Values.Order())
        {
            if (first > reach)
            {
                return true;
            }

            reach = Math.Max(reach, last);
        }

        return false;
    }

    /// <summary>A host that is off by more than the head's length leaves some listener out of it.</summary>
    private bool LacksListener() => site is null
        ? senders.Any(sender => !listeners.ContainsKey(sender)) || listeners.Keys.All(senders.Contains)
        : site.Anchors.Any(anchor => !listeners.ContainsKey(anchor.Id))
            || listeners.Keys.Concat(senders).All(id => site.IndexOf(id) >= 0);

    private void Note(string listener, double? seconds)
    {
        bool wasInHead = IsInHead;
        isInOrder &= seconds >= (lastSeconds ?? seconds);
        firstSeconds ??= seconds;
        lastSeconds = seconds;
        if (wasInHead && !IsInHead && rows < MostHeadRows)
        {
            mayBeApart = senders.Count > 0 && LacksListener();
        }

        if (listeners.Count < MostListeners)
        {
            ref var run = ref CollectionsMarshal.GetValueRefOrAddDefault(listeners, listener, out bool isKnown);
            run = (isKnown ? run.First : rows, rows);
        }

        if (++rows <= FirstRows)
        {
            mayBeGrouped = listeners.Count == 1 || 2 * listeners.Count <= senders.Count;
        }
    }
}
