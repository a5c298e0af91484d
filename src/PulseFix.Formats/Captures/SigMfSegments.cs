using System.Text.Json;
using static System.FormattableString;
using static PulseFix.Formats.SigMfJson;

namespace PulseFix.Formats;

/// <summary>Where a recording's capture segments lie in its data, and in time.</summary>
internal sealed class SigMfSegments
{
    /// <summary>A host stamps a block of samples when it gets it, which is later by up to about this.</summary>
    private const double HostDelaySeconds = 0.01;

    private readonly List<Stated> stated;

    public SigMfSegments(JsonElement root, long firstIndex)
    {
        JsonElement[] captures = Property(root, "captures", JsonValueKind.Array) is { } array ? [.. array.EnumerateArray()] : [];
        long[] starts = [.. captures.Select(capture => Whole(capture, "core:sample_start") ?? 0)];

        // With core:offset, some writers count core:sample_start from the whole recording and some from this file.
        long shift = starts.All(start => start >= firstIndex) ? firstIndex : 0;
        stated = [];
        foreach (var (i, capture) in captures.Index())
        {
            InputException.Require(i == 0 || starts[i] >= starts[i - 1], $"capture segment {i + 1} is out of order by core:sample_start");
            var time = TimeText.Parse(Dispensable(capture, "core:datetime", JsonValueKind.String)?.GetString());
            stated.Add(new(starts[i] - shift, Whole(capture, "core:header_bytes") ?? 0, Unsigned(capture, "core:global_index"), time));
        }
    }

    /// <summary>The segments, with their indices in time counted from the first sample.</summary>
    public List<Segment> Place(double? sampleRateHz, Action<string> warn)
    {
        // Samples before the first segment are samples all the same.
        List<Segment> placed = stated is [{ Start: 0 }, ..] ? [] : [new(0, 0, 0)];
        Int128 origin = stated is [var first, ..] ? (first.GlobalIndex ?? first.Start) - first.Start : 0;
        (TimeText Time, long Index)? dated = null;
        string? doubt = null;
        foreach (var (i, segment) in stated.Index())
        {
            Int128 unbroken = placed is [.., var last] ? last.Index + segment.Start - last.Start : 0;
            Int128 index = (segment.GlobalIndex - origin) ?? unbroken;
            InputException.Require(index >= unbroken, $"capture segment {i + 1} goes back in time by core:global_index");
            if (segment.Time is { } time && dated is var (earlier, earlierIndex) && sampleRateHz is { } rate)
            {
                double gap = time.SecondsSince(earlier) - ((double)(index - earlierIndex) / rate);
                double step = Math.Max(Math.Max(time.StepSeconds, earlier.StepSeconds), 2 / rate);
                if (segment.GlobalIndex is null && gap > 0.9 * step)
                {
                    index += (Int128)Math.Min(Math.Round(gap * rate), MaxIndex);
                    doubt ??= Invariant($"by core:datetime, segment {i + 1} follows a gap of {gap:G3} s, so it begins a new burst; ")
                        + Invariant($"such a gap is known only to {step:G1} s, while core:global_index would give it to the sample");
                }
                else if (Math.Abs(gap) > Math.Max(step, HostDelaySeconds))
                {
                    doubt ??= Invariant($"core:datetime of segment {i + 1} is {gap:G3} s off its count of samples, which is trusted");
                }
            }

            InputException.Require(index <= MaxIndex, $"capture segment {i + 1} lies over 2^60 samples after the first");
            placed.Add(new(segment.Start, segment.HeaderBytes, (long)index));
            dated = segment.Time is { } own ? (own, (long)index) : dated;
        }

        if (doubt is not null)
        {
            warn(doubt);
        }

        return placed;
    }

    /// <summary>The number of a segment's first sample in the file, the bytes before it, and its index in time.</summary>
    internal readonly record struct Segment(long Start, long HeaderBytes, long Index);

    private readonly record struct Stated(long Start, long HeaderBytes, Int128? GlobalIndex, TimeText? Time);
}
