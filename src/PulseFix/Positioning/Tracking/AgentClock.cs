using System.Runtime.InteropServices;
using PulseFix.Estimation;

namespace PulseFix.Positioning.Tracking;

/// <summary>
/// An agent's clock against each time base that its pseudoranges rest on, as states of its filter. All values are distances. Most agents
/// need one. Another is added where two neighbourhoods meet, as a GNSS receiver adds one for a second constellation: it starts unknown, so
/// the first rows on it teach the clock and leave the position alone, and the track passes over without a jump.
/// </summary>
internal sealed class AgentClock(int timeBase)
{
    /// <summary>An agent's own floor, and those above and below.</summary>
    private const int MostTimeBases = 3;

    /// <summary>A time base that no row has come on for this long gives its states to a new one. It spans a round of a slow kit.</summary>
    private const double StaleSeconds = 1.5;

    /// <summary>
    /// The first three rows on a new time base pass any gate. If one is an outlier, one of the next few is rejected, and the clock is then
    /// started again; but only so often, since an anchor may be blocked for good.
    /// </summary>
    private const int RowsForProof = 8;
    private const int MostStarts = 4;

    /// <summary>A crystal feels a knock too: 1 g moves its drift by about 0.002 ppm, in m/s.</summary>
    private const double ManoeuvreDrift = 0.6;

    /// <summary>Far more than a position can be off by while it is tracked, so that a packet's offset says nothing of it.</summary>
    private const double UnknownOffsetMetres = 1000;

    private List<Entry> entries = [new(timeBase, new(Motion.States)) { Rows = RowsForProof }];
    private int selected;
    private double packetSeconds = double.NaN;

    /// <summary>Whether it has ever needed more than one time base.</summary>
    public bool HasSeveral => entries.Count > 1;

    private Span<Entry> Entries => CollectionsMarshal.AsSpan(entries);

    private ref Entry Selected => ref Entries[selected];

    /// <summary>Turns to the time base of a row, which the members that take a row then refer to. A tag's packets need only one.</summary>
    public void Select(KalmanState state, in Measurement row, PathSet paths)
    {
        if (Selected.TimeBase != row.TimeBase && !row.IsUplink)
        {
            selected = IndexOf(row.TimeBase) is >= 0 and var known ? known : MakeRoom(state, row, paths);
        }

        Selected.HeardAt = row.Seconds;
    }

    public double OffsetAfter(KalmanState state, double seconds) => Selected.Crystal.OffsetAfter(state, seconds);

    /// <summary>Writes the terms of a pseudorange that is so long after the filter's time.</summary>
    public void Describe(Span<Term> row, double seconds) => Selected.Crystal.Describe(row, seconds, 1);

    public void Advance(KalmanState state, double seconds, double filterSeconds)
    {
        foreach (ref var entry in Entries)
        {
            // One that has lapsed would only grow vaguer, at a cost.
            if (HasSeveral && filterSeconds - entry.HeardAt > StaleSeconds + seconds)
            {
                entry.Rows = entry.Starts = 0;
                continue;
            }

            entry.Crystal.Advance(state, seconds);
        }
    }

    public void Learn(KalmanState state, double innovation, double variance)
    {
        Selected.Rows = Math.Min(Selected.Rows + 1, RowsForProof);
        Selected.Crystal.Learn(state, innovation, variance);
    }

    /// <summary>Moves the offsets and the drifts by so much, and makes them and the ramps so much less certain.</summary>
    public void Shift(KalmanState state, (double Metres, double Sigma) offset, (double Rate, double Sigma) drift, double rampSigma)
    {
        foreach (ref readonly var entry in Entries)
        {
            var crystal = entry.Crystal;
            state[crystal.Offset] += offset.Metres;
            state[crystal.Drift] += drift.Rate;
            state.AddNoise(crystal.Offset, offset.Sigma * offset.Sigma);
            state.AddNoise(crystal.Drift, drift.Sigma * drift.Sigma);
            state.AddNoise(crystal.Ramp, rampSigma * rampSigma);
        }
    }

    /// <summary>Allows for a chance of a knock within the last <paramref name="seconds"/>.</summary>
    public void AllowManoeuvre(KalmanState state, double seconds, double chance)
    {
        double drift = ManoeuvreDrift * Math.Sqrt(chance);
        Shift(state, (0, drift * seconds / 2), (0, drift), 0);
    }

    /// <summary>If the row is the first of a tag's packet, or the first on its time base, takes the offset from that row.</summary>
    /// <returns>Whether it did, which leaves the row no innovation.</returns>
    public bool Open(KalmanState state, in Measurement row, double filterSeconds, double innovation)
    {
        if (row.IsUplink ? row.Seconds == packetSeconds : Selected.Rows > 0)
        {
            return false;
        }

        var crystal = Selected.Crystal;
        double offset = OffsetAfter(state, row.Seconds - filterSeconds) + innovation;
        if (!row.IsUplink)
        {
            Selected.Starts++;
            crystal.Start(state, offset);
            return true;
        }

        packetSeconds = row.Seconds;
        state.Reset(crystal.Offset, offset, UnknownOffsetMetres * UnknownOffsetMetres);
        state.Reset(crystal.Drift, 0, 0);
        state.Reset(crystal.Ramp, 0, 0);
        return true;
    }

    /// <summary>Takes the blame for a rejected row if its time base is new, and has the next row start it again.</summary>
    public bool TakesBlame()
    {
        bool isNew = Selected is { Rows: < RowsForProof, Starts: < MostStarts };
        Selected.Rows = isNew ? 0 : Selected.Rows;
        return isNew;
    }

    /// <summary>A copy for a filter whose time runs backwards from <paramref name="seconds"/>, whose state it turns round.</summary>
    public AgentClock Reversed(KalmanState state, double seconds)
    {
        entries.ForEach(entry => state.Scale(entry.Crystal.Drift, -1));
        var copy = (AgentClock)MemberwiseClone();
        copy.entries = entries.ConvertAll(entry => entry with { HeardAt = entry.HeardAt - (2 * seconds) });
        return copy;
    }

    private int IndexOf(int wanted) => entries.FindIndex(entry => entry.TimeBase == wanted);

    /// <summary>Gives a new time base the states of one that has lapsed, or its own, or those of the one with the fewest paths.</summary>
    private int MakeRoom(KalmanState state, in Measurement row, PathSet paths)
    {
        double seconds = row.Seconds;
        int index = entries.FindIndex(entry => seconds - entry.HeardAt > StaleSeconds);
        if (index < 0 && entries.Count < MostTimeBases)
        {
            entries.Add(new(row.TimeBase, Selected.Crystal with { Offset = state.Size }));
            state.Grow(state.Size + CrystalModel.States);
            return entries.Count - 1;
        }

        index = index >= 0 ? index : entries.Index().MinBy(each => paths.CountOn(each.Item.TimeBase, seconds)).Index;
        entries[index] = new(row.TimeBase, entries[index].Crystal);
        return index;
    }

    private struct Entry(int timeBase, CrystalModel crystal)
    {
        public CrystalModel Crystal = crystal;

        public readonly int TimeBase => timeBase;

        public double HeardAt { get; set; } = double.NaN;

        /// <summary>How many rows it has taken since its start, up to its proof, and how often it has been started.</summary>
        public int Rows { get; set; }

        public int Starts { get; set; }
    }
}
