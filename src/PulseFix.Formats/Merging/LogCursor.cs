using PulseFix.Hosts;

namespace PulseFix.Formats;

/// <summary>Reads one of several logs a few rows ahead, so that it can say when its next row is due.</summary>
/// <param name="reader">The log.</param>
/// <param name="radio">How its counters count.</param>
/// <param name="offsetSeconds">How far its times are ahead of those of the other logs.</param>
internal sealed class LogCursor(LogReader reader, RadioSettings radio, double offsetSeconds) : IMeasurementSink
{
    /// <summary>A row is due when the earliest of this many is, so that a wild time holds up no row behind it.</summary>
    private const int RowsAhead = 8;

    private readonly LogClock clock = new(radio);
    private readonly RowStore store = new();
    private readonly Queue<(int Slot, double Seconds)> ahead = new();

    /// <summary>When the next row is due; null at the end of the log.</summary>
    public double? Peek()
    {
        while (ahead.Count < RowsAhead && reader.ReadNext(this))
        {
        }

        double due = double.PositiveInfinity;
        foreach (var row in ahead)
        {
            due = row.Seconds < due ? row.Seconds : due;
        }

        return ahead.Count > 0 ? due - offsetSeconds : null;
    }

    /// <summary>Passes the next row on as it was logged.</summary>
    public void MoveNextTo(IMeasurementSink sink) => store.Take(ahead.Dequeue().Slot, seconds: null, sink);

    public void Push(in Reception reception) => ahead.Enqueue((store.Put(reception), clock.SecondsAt(reception)));

    public void Push(in RangeDifference difference) => ahead.Enqueue((store.Put(difference), difference.TimeSeconds));

    public void Push(in TwoWayRange range) => ahead.Enqueue((store.Put(range), range.TimeSeconds));
}
