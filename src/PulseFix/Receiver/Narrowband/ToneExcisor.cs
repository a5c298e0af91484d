using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PulseFix.Receiver.Kernels;
using PulseFix.Waveform;
using static System.FormattableString;

namespace PulseFix.Receiver.Narrowband;

/// <summary>
/// Finds narrowband interference and takes it out of the samples, a chunk at a time. A spectrum is taken only when a burst begins, when
/// the level rises, and now and then; samples without a line are left as they are. A line is removed from the start of the chunk in which
/// it is found, so it does no harm when it comes on.
/// </summary>
internal sealed class ToneExcisor
{
    private const int MaxNotches = 24, MaxLines = 64;

    /// <summary>A strong line hides weak ones, so what is left is looked at again, this often at most.</summary>
    private const int MaxLooks = 4;

    /// <summary>
    /// A stretch of the spectrum is 200 to 800 τ long, and holds this many of a notch's blocks, which thus outlast a pulse.
    /// </summary>
    private const int MinStretchTau = 200, BlocksPerStretch = 64, MinSide = 64, MaxSide = 512;

    /// <summary>Lines too weak to raise the level are found within this many chunks: 0.25 ms for the default waveform.</summary>
    private const int ChunksPerLook = 128;

    /// <summary>A notch waits this many blocks for its line to come back: 0.1 ms for the default waveform.</summary>
    private const int MaxIdleBlocks = 16_384;

    /// <summary>A notch that has had a line for fewer periods than this had noise.</summary>
    private const int MinPeriods = 6;

    /// <summary>In bins of the spectrum: a peak this near a notch is that notch's to follow, and two notches this near are one.</summary>
    private const double OwnBins = 0.5, SameBins = 0.1;

    /// <summary>The offset is followed in steps that are too small to pass for a pulse.</summary>
    private const float OffsetSmoothing = 1f / 64;

    /// <summary>More anchors than this never add their own lines in phase.</summary>
    private const int CoherentAnchors = 8;

    private readonly LineFinder finder;
    private readonly LevelWatch watch = new();
    private readonly List<Notch> notches = [];
    private readonly List<(double Frequency, float Height)> peaks = [];
    private readonly List<LineTally> lines = [];
    private readonly int blockSamples;
    private int chunksToLook;

    /// <summary>The least of the burst, since a look is often taken just when something else has raised the level.</summary>
    private double noisePower = double.PositiveInfinity;

    /// <summary>An offset would leak into the notches' errors. A burst's is measured when its first line is found.</summary>
    private float? offset;

    /// <param name="tauSamples">The pulse's τ.</param>
    /// <param name="pulsesPerSample">How densely pulses may come.</param>
    public ToneExcisor(double tauSamples, double pulsesPerSample)
    {
        int side = MinSide;
        while (side < MaxSide && side * side < MinStretchTau * tauSamples)
        {
            side *= 2;
        }

        finder = new(side, tauSamples, pulsesPerSample);
        blockSamples = side * side / BlocksPerStretch;
    }

    /// <summary>A shorter chunk is cleaned of known lines, but not searched for new ones.</summary>
    public int MinChunkSamples => finder.Length;

    /// <summary>The length of chunk that it is meant for.</summary>
    public int ChunkSamples => 2 * finder.Length;

    /// <summary>Lines this far apart, in radians a sample, are told apart.</summary>
    public double Resolution => finder.BinWidth;

    public static ToneExcisor For(Site site, double sampleRateHz) => new(
        new Pulse(site.Waveform).TauNs * 1e-9 * sampleRateHz,
        Math.Min(site.Anchors.Count, CoherentAnchors) / (site.Waveform.PriNs * 1e-9 * sampleRateHz));

    /// <summary>Every line so far, in the order of finding, with its power over the noise's.</summary>
    public IReadOnlyList<LineTally> Lines()
    {
        notches.ForEach(Record);
        return lines;
    }

    /// <summary>A line's frequency and level, in words.</summary>
    public string Describe(LineTally line, double? sampleRateHz)
    {
        double scale = (sampleRateHz / 1e6 ?? 1) / Math.Tau, level = line.LevelDb;
        string unit = sampleRateHz is null ? "of the sample rate" : "MHz";
        string frequency = line.Highest - line.Lowest > Resolution
            ? Invariant($"from {line.Lowest * scale:G5} to {line.Highest * scale:G5} {unit}")
            : Invariant($"at {line.Frequency * scale:G5} {unit}");
        return Invariant($"{frequency}, {Math.Abs(level):0.0} dB {(level < 0 ? "below" : "above")} the noise");
    }

    /// <summary>Says that the next samples do not follow the last.</summary>
    public void StartBurst()
    {
        notches.ForEach(Record);
        notches.Clear();
        chunksToLook = 0;
        noisePower = double.PositiveInfinity;
        offset = null;
    }

    /// <summary>Cleans the next finite samples in place.</summary>
    public void Clean(Span<float> chunk)
    {
        if (offset is { } shift)
        {
            SampleKernels.Centre(chunk, shift, chunk);
            Cancel(chunk, firstNotch: 0);
            Tidy();
        }

        if (chunk.Length < MinChunkSamples)
        {
            return;
        }

        var (mean, spread) = SampleKernels.Spread(chunk[^(MinChunkSamples / 2)..]);
        if (watch.HasRisen(spread) || --chunksToLook < 0)
        {
            for (int look = 0; look < MaxLooks && float.IsNormal(spread) && TryNotch(chunk, mean, spread); look++)
            {
                (mean, spread) = SampleKernels.Spread(chunk[^(MinChunkSamples / 2)..]);
            }

            watch.Accept(spread);
            chunksToLook = ChunksPerLook;
            if (notches.Count > 0 && NoisePower(chunk, mean) is > 0 and var power)
            {
                noisePower = Math.Min(noisePower, power);
            }
        }

        offset += OffsetSmoothing * mean;
    }

    /// <summary>From the median magnitude, 0.6745 σ, which pulses hardly raise.</summary>
    private static double NoisePower(ReadOnlySpan<float> chunk, float mean)
    {
        Span<float> magnitudes = stackalloc float[2048];
        int step = (chunk.Length / 2 / magnitudes.Length) | 1;
        for (int i = 0; i < magnitudes.Length; i++)
        {
            magnitudes[i] = Math.Abs(chunk[^(1 + (i * step))] - mean);
        }

        magnitudes.Sort();
        return Math.Pow(magnitudes[magnitudes.Length / 2] / 0.6745, 2);
    }

    /// <summary>Looks for new lines, and removes them from the chunk. False if there are none.</summary>
    private bool TryNotch(Span<float> chunk, float mean, float spread)
    {
        int known = notches.Count;
        finder.Find(chunk, mean, spread, peaks);
        foreach (var (frequency, _) in peaks)
        {
            if (notches.Count < MaxNotches
                && notches.TrueForAll(notch => Math.Abs(notch.Frequency - frequency) > Math.Max(notch.Reach, OwnBins * Resolution)))
            {
                notches.Add(new(frequency, blockSamples));
            }
        }

        if (notches.Count == known)
        {
            return false;
        }

        SampleKernels.Centre(chunk, mean, chunk);
        offset = mean + (offset ?? 0);
        Cancel(chunk, known);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cancel(Span<float> chunk, int firstNotch)
    {
        var used = CollectionsMarshal.AsSpan(notches)[firstNotch..];
        foreach (var notch in used)
        {
            notch.KeepClear(Clearance(notch));
        }

        for (int start = 0; start < chunk.Length && !used.IsEmpty; start += blockSamples)
        {
            var block = chunk.Slice(start, Math.Min(blockSamples, chunk.Length - start));
            foreach (var notch in used)
            {
                notch.Cancel(block);
            }

            foreach (var notch in used)
            {
                notch.Advance(block);
            }
        }
    }

    /// <summary>Ends the notches whose lines have gone, and those that have met an older one.</summary>
    private void Tidy()
    {
        for (int i = notches.Count - 1; i >= 0; i--)
        {
            var notch = notches[i];
            int twin = 0;
            while (twin < i && !IsNear(notches[twin], notch.Frequency, SameBins))
            {
                twin++;
            }

            if (twin < i)
            {
                notches[twin].Absorb(notch);
            }

            if (twin < i || notch.IdleBlocks > MaxIdleBlocks)
            {
                Record(notch);
                notches.RemoveAt(i);
            }
        }
    }

    private bool IsNear(Notch notch, double frequency, double bins) => Math.Abs(notch.Frequency - frequency) < bins * Resolution;

    /// <summary>How far the next notch is, or the end of the band, where a notch would meet its own image.</summary>
    private double Clearance(Notch notch)
    {
        double distance = Math.Min(notch.Frequency, Math.PI - notch.Frequency);
        foreach (var other in notches)
        {
            distance = other == notch ? distance : Math.Min(distance, Math.Abs(other.Frequency - notch.Frequency));
        }

        return distance;
    }

    private void Record(Notch notch)
    {
        if (notch.Tally.Count < MinPeriods || double.IsInfinity(noisePower))
        {
            return;
        }

        var line = lines.Find(known => known.Meets(notch.Tally, OwnBins * Resolution));
        if (line is null && lines.Count < MaxLines)
        {
            lines.Add(line = new());
        }

        line?.Take(notch.Tally, noisePower);
    }
}
