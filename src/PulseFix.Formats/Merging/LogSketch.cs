using System.Runtime.InteropServices;

namespace PulseFix.Formats;

/// <summary>
/// A bounded sample of a log's packets, with their times. Packets are chosen by a hash of what names them, so logs that hold the same
/// packets choose the same ones, and the differences of their times are the offset between the logs' hosts.
/// </summary>
internal sealed class LogSketch(RadioSettings radio) : IMeasurementSink
{
    /// <summary>Logs that have a hundredth of their packets in common still share several.</summary>
    private const int MostPackets = 1024;
    private const int MostLinks = 1 << 16;

    /// <summary>Two crystals measure the interval between a sender's packets alike to well within this.</summary>
    private const double IntervalStepSeconds = 50e-6;

    private readonly LogClock clock = new(radio);
    private readonly Dictionary<(string Sender, string Listener), (long Number, long Ticks)> links = [];
    private ulong limit = ulong.MaxValue;

    /// <summary>The time of each chosen packet, by its hash; NaN where the hash came again later.</summary>
    public Dictionary<ulong, double> Packets { get; } = [];

    /// <summary>The times of its first and last rows.</summary>
    public (double First, double Last) Span { get; private set; } = (double.NaN, double.NaN);

    public bool HasTimes { get; private set; }

    /// <summary>Whether some rows name no agent.</summary>
    public bool HasUnnamedAgent { get; private set; }

    public void Push(in Reception reception)
    {
        double seconds = clock.SecondsAt(reception);
        Note(seconds, reception.TimeSeconds is not null, reception.RxId);

        // Some logs have only the low 32 bits of a stamp.
        if (reception.TxTicks is { } txTicks and not 0)
        {
            Offer(Hash(reception.TxId, (uint)txTicks, -1), seconds);
        }

        // A number soon comes again, but seldom at the same interval after the one before.
        if (reception.Packet is { } number && links.Count < MostLinks)
        {
            ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(links, (reception.TxId, reception.RxId), out bool isKnown);
            if (isKnown && number == last.Number + 1)
            {
                double interval = (uint)(reception.RxTicks - last.Ticks) / radio.TickRateHz;
                Offer(Hash(reception.TxId, number, (long)(interval / IntervalStepSeconds)), seconds);
            }

            last = (number, reception.RxTicks);
        }
    }

    public void Push(in RangeDifference difference) => Note(difference.TimeSeconds, hasTime: true, difference.Agent);

    public void Push(in TwoWayRange range) => Note(range.TimeSeconds, hasTime: true, range.Agent);

    /// <summary>The same on every run, unlike the runtime's own. Each step is that of SplitMix64.</summary>
    private static ulong Hash(string sender, long first, long second)
    {
        ulong hash = 0;
        foreach (char letter in sender)
        {
            hash = Mix(hash + letter);
        }

        return Mix(Mix(hash + (ulong)first) + (ulong)second);

        static ulong Mix(ulong value)
        {
            value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
            value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
            return value ^ (value >> 31);
        }
    }

    private void Note(double seconds, bool hasTime, string listener)
    {
        Span = (double.IsNaN(Span.First) ? seconds : Span.First, seconds);
        HasTimes |= hasTime;
        HasUnnamedAgent |= listener == IdTable.UnnamedAgent;
    }

    private void Offer(ulong hash, double seconds)
    {
        if (hash > limit)
        {
            return;
        }

        if (!Packets.TryAdd(hash, seconds) && Math.Abs(Packets[hash] - seconds) > 1)
        {
            Packets[hash] = double.NaN;
        }

        if (Packets.Count > MostPackets)
        {
            limit /= 2;
            foreach (ulong key in Packets.Keys)
            {
                if (key > limit)
                {
                    Packets.Remove(key);
                }
            }
        }
    }
}
