using System.Runtime.InteropServices;

namespace PulseFix.Formats;

/// <summary>
/// Gives a log's rows a steady time to merge them by. It starts at the host's time and runs with the listener's counter, so coarse times,
/// batches and steps of the host's clock do not show in it. It leans towards the host only as fast as a crystal can drift.
/// </summary>
internal sealed class LogClock(RadioSettings radio)
{
    /// <summary>Whole seconds and late rows put a host's step this far from its counter's. More is a jump of one of the two.</summary>
    private const double MostMisfitSeconds = 1.5;

    /// <summary>Two crystals at the ends of a ±100 ppm tolerance.</summary>
    private const double MostRelativeDrift = 200e-6;

    /// <summary>A log may invent listeners for ever. Past this many they are all taken as new.</summary>
    private const int MostListeners = 1 << 16;

    private readonly Dictionary<string, Last> listeners = new(StringComparer.Ordinal);
    private double seconds;

    public double SecondsAt(in Reception row)
    {
        // A stamp of 32 bits wraps too fast to keep time by, and one of zero is a missed packet.
        int bits = row.RxBits ?? radio.CounterBits;
        double wrap = Math.ScaleB(1, bits) / radio.TickRateHz;
        if (row.RxTicks is >= int.MinValue and <= uint.MaxValue || wrap < 2 * MostMisfitSeconds)
        {
            return row.TimeSeconds - listeners.GetValueOrDefault(row.RxId).Jumps ?? seconds;
        }

        if (listeners.Count == MostListeners)
        {
            listeners.Clear();
        }

        ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(listeners, row.RxId, out bool isKnown);
        if (isKnown)
        {
            Step(ref last, (((row.RxTicks - last.Ticks) << (64 - bits)) >> (64 - bits)) / radio.TickRateHz, wrap, row.TimeSeconds);
        }
        else
        {
            last.Seconds = row.TimeSeconds ?? seconds;
        }

        last.Ticks = row.RxTicks;
        return seconds = last.Seconds;
    }

    private static void Step(ref Last last, double byCounter, double wrap, double? hostSeconds)
    {
        if (hostSeconds - last.Jumps - last.Seconds is not { } byHost)
        {
            last.Seconds += byCounter;
            return;
        }

        double misfit = Math.IEEERemainder(byHost - byCounter, wrap);
        if (Math.Abs(misfit) <= MostMisfitSeconds)
        {
            double step = byHost - misfit, slew = MostRelativeDrift * Math.Abs(step);
            last.Seconds += step + Math.Clamp(misfit, -slew, slew);
        }
        else if (Math.Abs(byCounter) < Math.Min(Math.Abs(byHost), MostMisfitSeconds))
        {
            last.Seconds += byCounter;
            last.Jumps += byHost - byCounter;
        }
        else
        {
            last.Seconds += byHost;
        }
    }

    /// <summary>A listener's last stamp, its time, and how far its host has jumped since its first.</summary>
    private struct Last
    {
        public long Ticks;
        public double Seconds, Jumps;
    }
}
