namespace PulseFix.Hosts;

/// <summary>
/// Decides on the jumps in time that no counter explains. A row that is seconds away from the feed's time is held, and believed only if the
/// rows after it carry on from there. If they carry on from the old time instead, it is dropped.
/// </summary>
/// <param name="store">Where the rows lie.</param>
/// <param name="buffer">Takes the rows that are believed.</param>
/// <param name="stepped">Told the time before a jump that is no gap and the first row after it, once the earlier rows have gone on.</param>
internal sealed class JumpGuard(RowStore store, ReorderBuffer buffer, Action<double, Ticket> stepped)
{
    /// <summary>Rows may be out of order, or apart, by this much without suspicion.</summary>
    private const double ToleranceSeconds = 2;

    /// <summary>A jump is real once this many rows have followed it for this long, or very many have.</summary>
    private const int FewestRows = 3;
    public const double ShortestRunSeconds = 0.15;
    private const int MostRows = 4096;

    /// <summary>A row that nothing has followed for this long stays unbelieved.</summary>
    private const double LongestStepSeconds = 60;

    private readonly List<Ticket> held = [];
    private double now = double.NaN;
    private int runStart;
    private bool isOneListener;

    public long Dropped { get; private set; }

    public bool IsHolding => held.Count > 0;

    public void Add(in Ticket row)
    {
        // A listener that carries on from its own last row is only late, as after an outage of its network.
        double lead = row.Seconds - now;
        if (lead <= ToleranceSeconds && (lead >= -ToleranceSeconds || row.Seconds >= row.Listener.Admitted?.Seconds))
        {
            DropHeld();
            Admit(row);
        }
        else
        {
            Hold(row);
        }
    }

    /// <summary>At the end of a log, rows that are still held count only if they are all that there was.</summary>
    public void Complete()
    {
        if (double.IsNaN(now) && IsHolding)
        {
            Release();
        }

        DropHeld();
    }

    private void Admit(in Ticket row)
    {
        now = row.Seconds < now ? now : row.Seconds;
        row.Listener.Admitted = (row.Seconds, row.Shift);
        buffer.Add(row);
    }

    private void Hold(in Ticket row)
    {
        if (!IsHolding || Math.Abs(row.Seconds - held[^1].Seconds) > ToleranceSeconds)
        {
            DropHeldFarFrom(row.Seconds);
            runStart = held.Count;
            isOneListener = true;
        }

        held.Add(row);
        isOneListener &= row.Listener == held[runStart].Listener;

        // One host among several may send a whole batch before the others are heard again.
        double needed = isOneListener && buffer.HasWitnesses && !double.IsNaN(now) ? Lateness.ProofSeconds : ShortestRunSeconds;
        if (held.Count == MostRows || (held.Count - runStart >= FewestRows && row.Seconds - held[runStart].Seconds >= needed))
        {
            Release();
        }
    }

    private void Release()
    {
        if (!double.IsNaN(now))
        {
            buffer.Restart();
        }

        // The clocks would take a step of the hosts for a gap, and count wraps that never were.
        var first = held[0];
        if (first.Seconds < now || (first.Seconds != first.HostSeconds && first.Shift - first.Listener.Admitted?.Shift > ToleranceSeconds))
        {
            stepped(now, first);
        }

        now = double.NaN;
        held.ForEach(row => Admit(row));
        held.Clear();
    }

    private void DropHeldFarFrom(double seconds) =>
        held.RemoveAll(row => row.Seconds - seconds is > ToleranceSeconds or < -LongestStepSeconds && Drop(row));

    private void DropHeld()
    {
        if (IsHolding)
        {
            held.RemoveAll(Drop);
        }
    }

    private bool Drop(Ticket row)
    {
        Dropped++;
        store.Take(row.Slot, row.Seconds, sink: null);
        return true;
    }
}
