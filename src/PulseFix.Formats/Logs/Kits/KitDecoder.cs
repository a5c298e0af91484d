using System.Text.RegularExpressions;
using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>Turns a ranging kit's own output into two-way ranges. A report counts as one row, if any of its exchanges succeeded.</summary>
internal sealed partial class KitDecoder(RowTally tally, double? statedRateHz)
{
    /// <summary>This many reports in a row, two seconds' worth at 10 Hz, are no hiccup of a live feed.</summary>
    private const int PatienceReports = 20;

    /// <summary>Over twice the longest line of any kit here. Longer ones are not searched, which bounds the work for each.</summary>
    private const int LongestLine = 4096;

    private readonly IKitConsole[] consoles = [new Dwm1001Console(), new Dwm3001Console(), new MaUwbConsole()];
    private readonly KitClock clock = new();
    private long emptyReports;
    private string? advice;
    private bool hasToldRate;

    /// <summary>The kit whose text this is, once a line has given it away.</summary>
    public IKitConsole? Console { get; private set; }

    public KitAnchors Anchors { get; } = new(tally);

    public KitIds Ids { get; } = new();

    /// <summary>When the line that is being decoded arrived, in seconds on any steady clock. Null for a file.</summary>
    public Func<double>? Arrival { get; set; }

    /// <summary>Why there has been no range, if that is not for damage.</summary>
    public string? WhyNoRanges => tally.Good > 0 ? null : advice ?? (emptyReports, tally.Bad) switch
    {
        ( > 0, _) => $"every range in the kit's {emptyReports} reports has failed; are the anchors on, and within reach?",
        (_, 0) when Console is Dwm1001Console =>
            "this is a DWM1001's shell, but it has printed no ranges; give the tag the command lec or les",
        _ => null,
    };

    public bool Recognizes(in Line line)
    {
        string text = TextOf(line);
        var found = Array.Find(consoles, console => console.Recognizes(text));
        Console ??= found;
        return found is not null;
    }

    public void Decode(in Line line, IMeasurementSink sink)
    {
        // A serial feed ends a line with NUL where the device was unplugged.
        bool isWhole = line.IsWhole && line.Text is not [.., 0];
        var report = line.IsBlankOrComment ? null : Console?.Read(TextOf(line), isWhole);
        if (line.Text.Length > LongestLine)
        {
            tally.RejectStray(line, "the line is longer than any that a kit prints");
        }
        else if (report is null && (line.IsBinary || line.LooksLikeData) && !Recognizes(line))
        {
            tally.RejectStray(line, $"{TextEncoding.Quote(line.Text)} is no report of a {Console?.Name}");
        }
        else if (report is { Fault: { } fault })
        {
            tally.Reject(line, fault);
        }
        else
        {
            Deliver(report, line.Number, sink);
        }
    }

    public void Deliver(KitReport? report, long? line, IMeasurementSink sink)
    {
        if (report is null)
        {
            return;
        }

        if (report.FollowsFault is { } earlier)
        {
            tally.Reject(earlier, line - 1);
        }

        KitRange[] ranges = [.. report.Ranges.Where(range => range.Metres > 0)];
        if (FaultOf(ranges) is { } fault)
        {
            tally.Reject(fault, line);
            return;
        }

        if (ranges.Length == 0)
        {
            CountEmpty(report);
            return;
        }

        double seconds = report.Seconds ?? TimeOf(ranges[0].Agent, report.Sequence);
        tally.Accept();

        // All positions are noted first, so that a site which grows does so between two rounds.
        var admitted = Array.FindAll(ranges, range => range.AnchorPosition is not { } at || Anchors.Admits(Ids.Of(range.Anchor), at));
        foreach (var range in admitted)
        {
            sink.Push(new TwoWayRange(seconds, Ids.Of(range.Agent), Ids.Of(range.Anchor), range.Metres)
            {
                FirstPathDbm = range.FirstPathDbm,
                TotalDbm = range.TotalDbm,
            });
        }
    }

    /// <exception cref="InputException">The output held no ranges, and the reader is not lenient.</exception>
    public void Complete(bool isLenient)
    {
        if (Console?.Complete() is { Fault: { } fault })
        {
            tally.Reject($"the log is cut off: {fault}", line: null);
        }

        if (WhyNoRanges is { } cause)
        {
            tally.Warn(isLenient ? NoRanges(cause) : throw new InputException(cause, tally.Name));
        }

        if (clock is { CountedRun: > 0, HasUsedArrival: false })
        {
            TellRate();
        }
    }

    private static string TextOf(in Line line) =>
        line.Text.Length <= LongestLine ? Padding().Replace(TextEncoding.Decode(line.Text), "").Replace('\u00A0', ' ').Trim() : "";

    /// <summary>A terminal's colour codes, and control characters that loggers leave at either end of a line.</summary>
    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]|^[\x00-\x08\x1A]+|(?<![\x00-\x08\x1A])[\x00-\x08\x1A]+$")]
    private static partial Regex Padding();

    private static string? FaultOf(KitRange[] ranges)
    {
        if (Array.Find(ranges, range => range.Metres > Limits.ReachMetres) is { Anchor: not null } far)
        {
            return Invariant($"a range of {far.Metres:G6} m is beyond the reach of UWB");
        }

        return ranges.DistinctBy(range => (range.Agent, range.Anchor)).Count() < ranges.Length ? "the report names an anchor twice" : null;
    }

    private void CountEmpty(KitReport report)
    {
        advice ??= report.Advice;
        if (++emptyReports == PatienceReports && Arrival is not null && WhyNoRanges is { } cause)
        {
            tally.Warn(NoRanges(cause));
        }
    }

    private Notice NoRanges(string cause) => new("no_ranges", $"{tally.Name}: {cause}");

    private double TimeOf(string tag, long? sequence)
    {
        double seconds = clock.SecondsOf(tag, sequence, Arrival?.Invoke() ?? 0, statedRateHz ?? Console!.UsualRateHz);
        if (clock.CountedRun == PatienceReports)
        {
            TellRate();
        }

        return seconds;
    }

    private void TellRate()
    {
        if (statedRateHz is null && !hasToldRate)
        {
            hasToldRate = true;
            string assumed = Invariant($"a {Console!.Name} prints no times, so {Console.UsualRateHz} rounds a second are assumed");
            tally.Warn(new("rate_assumed", $"{tally.Name}: {assumed}; --kit-rate states another rate"));
        }
    }
}
