namespace PulseFix.Rows;

/// <summary>
/// Checks the stamps of a log of receptions, before any clock is tied by them. TX stamps, anchors' RX stamps and agents' RX stamps come
/// from different code, so each has a form of its own. A stamp that states its width is taken at its word.
/// </summary>
internal sealed class StampCheck(RadioSettings radio, Action<RowFault> report)
{
    /// <summary>Relays deliver a row twice, and the second copy may add its TX stamp.</summary>
    private const int MostCopies = 2;

    /// <summary>With steps longer than a room, stamps say nothing of a place in it.</summary>
    private const double UselessStepMetres = 10;

    /// <summary>A column that has had no stamp in this many rows, a round of 16 anchors, is not waited for.</summary>
    private const int PatienceRows = 256;

    private const int Tx = 0, AnchorRx = 1, AgentRx = 2;

    private readonly StampColumn[] columns =
        [new(radio, isOfSenders: true), new(radio, isOfSenders: false), new(radio, isOfSenders: false)];
    private readonly long[] fedAt = new long[3];
    private long rows;
    private bool hasNews;

    /// <summary>Whether rows had better wait, because a column may be about to prove of another form.</summary>
    public bool IsInDoubt { get; private set; }

    /// <summary>Whether some stamps are too coarse, or too wrong, for the lengths between anchors to be judged by them.</summary>
    public bool AreRough { get; private set; }

    /// <summary>Counts the times that a column has turned out to be of another form.</summary>
    public int Changes { get; private set; }

    public StampColumn Senders => columns[Tx];

    public StampColumn Listeners(bool areAgents) => columns[areAgents ? AgentRx : AnchorRx];

    /// <summary>Learns from a row. False if it only holds the stamps of earlier rows.</summary>
    /// <param name="row">The row as it was logged.</param>
    /// <param name="sender">A number for its sender.</param>
    /// <param name="txCounter">Stands for the counter that made its TX stamp.</param>
    /// <param name="listener">What is known of its listener.</param>
    /// <param name="isAgent">Whether that is an agent.</param>
    public bool Watch(in Reception row, int sender, object txCounter, ListenerStamps listener, bool isAgent)
    {
        if (IsHeld(row, ref listener.From(sender)))
        {
            return false;
        }

        rows++;
        if (listener.WatchStep(row.RxTicks))
        {
            double metres = listener.Step * radio.MetresPerTick;
            report(RowFault.CoarseStamps(row.RxId, listener.Step, metres, areSkipped: metres > UselessStepMetres));
            AreRough = true;
        }

        if (row.RxBits is null && !Listeners(isAgent).IsSettled)
        {
            Watch(isAgent ? AgentRx : AnchorRx, listener, row.RxTicks, row.TimeSeconds);
        }

        if (row is { TxBits: null, TxTicks: { } txTicks and not 0 } && !Senders.IsSettled)
        {
            Watch(Tx, txCounter, txTicks, row.TimeSeconds);
        }

        if (IsInDoubt || hasNews)
        {
            Review();
        }

        return true;
    }

    /// <summary>Whether a row's stamps can be read at all.</summary>
    public bool CanRead(in Reception row, ListenerStamps listener, bool isAgent) =>
        Listeners(isAgent).Form != StampForm.Unreadable && (row.TxTicks is null || Senders.Form != StampForm.Unreadable)
        && listener.Step * radio.MetresPerTick <= UselessStepMetres;

    /// <summary>Gives up waiting for the columns that are in doubt, and reports on the others.</summary>
    public void Settle()
    {
        foreach (var column in columns.Where(column => column.IsInDoubt))
        {
            column.Settle();
            AreRough = true;
        }

        Review();
    }

    private bool IsHeld(in Reception row, ref ListenerStamps.LatestRow latest)
    {
        bool isSameRx = row.RxTicks == latest.RxTicks, isSameTx = row.TxTicks is not 0 && row.TxTicks == latest.TxTicks;
        latest.RxTicks = row.RxTicks;
        latest.TxTicks = row.TxTicks ?? 0;
        if (!isSameRx && !isSameTx)
        {
            latest.Repeats = default;
        }
        else if (latest.Repeats.Add(row.TimeSeconds) || latest.Repeats.IsLong)
        {
            report(RowFault.HeldStamp(row, isSameRx ? "rx_ticks" : "tx_ticks", latest.Repeats.SinceSeconds));
        }

        return latest.Repeats.Count > MostCopies;
    }

    private void Watch(int index, object source, long raw, double? seconds)
    {
        var column = columns[index];
        column.Watch(source, raw, seconds);
        fedAt[index] = rows;
        IsInDoubt |= column.IsInDoubt;
        if (column.Form == StampForm.AsStated)
        {
            return;
        }

        Changes++;
        hasNews = true;
        AreRough |= column.Form != StampForm.Short;

        // Without a host's clock, the other columns may never tell more.
        if (column is { Form: StampForm.Unreadable, Slowness: null })
        {
            report(RowFault.StampsTooSlow());
        }
    }

    /// <summary>Findings wait for the last column in doubt, so that one message covers all.</summary>
    private void Review()
    {
        IsInDoubt = false;
        for (int index = 0; index < columns.Length; index++)
        {
            IsInDoubt |= columns[index].IsInDoubt && rows - fedAt[index] < PatienceRows;
        }

        if (hasNews && !IsInDoubt)
        {
            hasNews = false;
            Report();
        }
    }

    private void Report()
    {
        if (Array.Find(columns, column => column.Form == StampForm.Unreadable) is { } unreadable)
        {
            report(unreadable.Slowness is { } slowness
                ? RowFault.StampsAtWrongRate(Names(StampForm.Unreadable), slowness, radio.TickRateHz)
                : RowFault.StampsTooSlow());
            return;
        }

        if (Array.Find(columns, column => column.Form == StampForm.Shifted) is { } shifted)
        {
            report(RowFault.ShiftedStamps(Names(StampForm.Shifted), 1 << shifted.Shift));
        }

        if (Array.FindAll(columns, column => column.Form == StampForm.Short) is [_, ..] cut)
        {
            string remedy = cut.Length == fedAt.Count(row => row > 0) ? "set radio.counter_bits to match"
                : $"a column {(Senders.Form == StampForm.Short ? "tx_bits" : "rx_bits")} can say so";
            report(RowFault.ShortStamps(Names(StampForm.Short), cut.Any(column => column.HasNegatives), remedy));
        }
    }

    private string Names(StampForm form) => (Senders.Form == form, columns[AnchorRx].Form == form || columns[AgentRx].Form == form) switch
    {
        (true, true) => "tx_ticks and rx_ticks",
        (true, false) => "tx_ticks",
        _ => "rx_ticks",
    };
}
