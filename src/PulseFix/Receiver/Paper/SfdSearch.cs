using System.Runtime.InteropServices;

namespace PulseFix.Receiver.Paper;

/// <summary>A delimiter that a search has settled on.</summary>
/// <param name="Match">Its strongest path, which the decoder follows.</param>
/// <param name="Cfar">The threshold under which it was found.</param>
/// <param name="LeadSamples">How much earlier its first path came.</param>
/// <param name="SpreadSamples">How long after its first path its last one came. Zero without echoes.</param>
internal readonly record struct Acquisition(SfdMatch Match, Cfar Cfar, long LeadSamples = 0, long SpreadSamples = 0);

/// <summary>Looks for one anchor's delimiter at every sample, knowing nothing of when the frame starts.</summary>
internal sealed class SfdSearch(SampleGrid grid, int[] hopCode, FilteredSamples filtered)
{
    /// <summary>Two crystals, each 40 ppm off in opposite directions.</summary>
    private const double LargestDriftPpm = 80;

    /// <summary>A find is a path of its own if it has this share of the strongest one's height. A pulse's side lobes have 0.12.</summary>
    private const double WeakestPath = 0.25;

    private const int Block = 1024;

    private readonly SfdDetector detector = new(grid, hopCode, LargestDriftPpm);
    private readonly int missesAllowed = SfdDetector.PapersMisses(grid.Waveform);
    private readonly List<SfdMatch> matches = [];
    private long next;
    private Acquisition? best;

    public void RestartAt(long index)
    {
        next = index;
        best = null;
        matches.Clear();
    }

    /// <summary>
    /// Searches as far as the samples reach. Side lobes and echoes pass the test too, so a find is held back for one symbol, in case a
    /// better one follows. <paramref name="isLast"/> says that no more samples will.
    /// </summary>
    public Acquisition? Advance(Cfar cfar, bool isLast)
    {
        Span<float> outputs = stackalloc float[Block];
        next = Math.Max(next, filtered.Start + 1);
        while (!IsSettled && Math.Min(Block, filtered.End - detector.Reach - 1 - next) is var count and > 0)
        {
            detector.First.OutputsFrom(filtered, next, outputs[..(int)count]);
            TestCrossings(outputs[..(int)count], cfar);
            next += count;
        }

        return (IsSettled || isLast) && best is { } found ? WithPaths(found) : null;
    }

    private bool IsSettled => next > best?.Match.Index + grid.Symbol;

    /// <summary>The paper times the first path. Paths are sought as far as a 0 can lie from a 1.</summary>
    private Acquisition WithPaths(Acquisition found)
    {
        var strongest = found.Match;
        var paths = matches.FindAll(match =>
            Math.Abs(match.Index - strongest.Index) < grid.Shift && match.Sum >= WeakestPath * strongest.Sum);
        return paths is [var first, .., var last]
            ? found with { LeadSamples = strongest.Index - first.Index, SpreadSamples = last.Index - first.Index }
            : found;
    }

    private void TestCrossings(ReadOnlySpan<float> outputs, Cfar cfar)
    {
        // Positive floats sort as their bit patterns do, and the search of a range of integers is vectorized.
        var patterns = MemoryMarshal.Cast<float, int>(outputs);
        int lowest = BitConverter.SingleToInt32Bits((float)cfar.Threshold);
        for (int at = 0; patterns[at..].IndexOfAnyInRange(lowest, int.MaxValue) is var found and >= 0; at++)
        {
            at += found;
            if (detector.First.PeakAt(filtered, next + at) is not null
                && detector.Test(filtered, next + at, cfar.Threshold, missesAllowed) is { } match)
            {
                matches.Add(match);
                best = best is { } held && !match.Beats(held.Match) ? held : new(match, cfar);
            }
        }
    }
}
