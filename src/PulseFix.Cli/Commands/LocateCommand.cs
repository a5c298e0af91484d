using System.CommandLine;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Reports.Locating;

namespace PulseFix.Cli.Commands;

/// <summary><c>locate</c>: a radio log in, fixes out.</summary>
internal sealed class LocateCommand : Verb
{
    private const string StandardStream = "-";

    private readonly Argument<string[]> log = new("LOG")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Receptions, range differences, ranges, or the output of a ranging kit or a Bitcraze sniffer. "
            + "Its kind is detected; - is standard input. Several logs are merged by time.",
    };

    private readonly Option<string> site = CommonOptions.Site(required: false);

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The file for the fixes. The default is standard output.",
        HelpName = "FILE",
    };

    private readonly Option<string> report = CommonOptions.Report("the tracks, and each anchor's clock, residuals, confidence and loss");
    private readonly FormatFlags formatFlags;
    private readonly LocatorFlags locatorFlags;
    private readonly LogFlags logFlags;

    public LocateCommand()
        : base(
            "locate",
            "Compute fixes from a radio log.",
            "pulsefix locate log.csv --site anchors.csv -o fixes.csv --report report.html",
            "pulsefix locate logs/*.csv --site anchors.csv -o fixes.csv",
            "pulsefix locate sniffer.yaml --site anchors.csv --height 0 --smooth --format tum")
    {
        Add(log);
        Add(site);
        Add(output);
        formatFlags = new(this);
        Add(report);
        locatorFlags = new(this);
        logFlags = new(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string[] logPaths = parsed.GetRequiredValue(log);
        string? sitePath = parsed.GetValue(site);
        string? reportPath = parsed.GetValue(report);
        string? outputPath = parsed.GetValue(output) is var named and not StandardStream ? named : null;
        var options = locatorFlags.Options(parsed);
        List<Notice> notices = [];
        void Note(Notice notice)
        {
            notices.Add(notice);
            terminal.Warn(notice);
        }

        using var reader = logFlags.Open(parsed, logPaths, options, terminal);
        string logName = reader.Name;
        reader.NoticeRaised += Note;
        var layout = sitePath is not null
            ? reader.ReadFor(SiteFile.Read(sitePath, Note))
            : reader.ReadAnchors((cause, name) => throw new InputException(cause, name), cancel)
                ?? throw new InputException("the log carries no anchor positions; give --site", logName);
        var relay = InputException.Blaming(sitePath ?? logName, () => new LocatorRelay(layout, options));

        using var fixesFile = outputPath is null ? null : PendingFile.Create(outputPath, [.. logPaths, sitePath, reportPath]);
        using var reportFile = reportPath is null ? null : PendingFile.Create(reportPath, [.. logPaths, sitePath, outputPath]);
        var chosen = (formatFlags.Named(parsed) ?? FixFormat.OfPath(outputPath))
            .Widened(formatFlags.IsWide(parsed))
            .WithSatellites(formatFlags.LeastSatellites(parsed));
        InputException.Require(chosen != FixFormat.Mcap || fixesFile is not null, FixFormat.NeedsFile);
        var text = fixesFile?.Writer ?? terminal.Out;
        var writer = InputException.Blaming(
            sitePath ?? logName, () => chosen.CreateWriter(text, layout, Note, bytes => fixesFile?.Stream.Write(bytes)));
        var recorder = reportFile is null ? null : new RunRecorder(relay.Locator);
        var tally = new FixTally();
        relay.NoticeRaised += Note;
        relay.FixReady += fix => writer.Write(fix);
        relay.FixReady += tally.Add;

        // A report describes one site, so with one the site stays as it began. So does that of several logs.
        reader.Readers.First().OnSiteGrowth = recorder is null && logPaths.Length == 1 ? relay.Adopt : null;

        // A bar would mix with rows on the screen. There, rows are flushed before each wait for more, so a pipe gets them at once.
        if (fixesFile is null)
        {
            Read(reader, logPaths, relay, _ => terminal.Out.Flush(), cancel);
        }
        else
        {
            terminal.WithProgress("Locating", progress => Read(reader, logPaths, relay, progress, cancel));
        }

        var locator = relay.Locator;
        locator.Complete();
        writer.Complete();

        // The report is kept even without a fix, since that is when it has most to tell.
        reportFile?.Writer.Write(new LocateReport(layout, recorder!).Page(Path.GetFileName(logName), notices));
        reportFile?.Commit();
        if (!tally.HasPosition)
        {
            throw new InputException($"no position was found: {WhyNoPosition(locator, options, notices)}", logName);
        }

        fixesFile?.Commit();
    }

    private static void Read(LogSet reader, string[] paths, IMeasurementSink sink, Action<double> beforeRead, CancellationToken cancel)
    {
        try
        {
            reader.ReadTo(sink, beforeRead, cancel);
        }
        catch (OperationCanceledException) when (paths.Contains(StandardStream))
        {
            // A piped feed cannot be read again, and Ctrl-C is how it ends, so the fixes so far are the result.
        }
    }

    private static string WhyNoPosition(Locator locator, LocatorOptions options, List<Notice> notices)
    {
        var anchors = locator.GetAnchorHealth();
        int heard = anchors.Count(anchor => anchor.LastHeardSeconds is not null);
        if (heard > 0 && options.TooFewAnchors(heard, $"{heard} of the site's {anchors.Count} were heard") is { } complaint)
        {
            return complaint;
        }

        return notices.Exists(notice => notice.Code != "rate_assumed")
            ? "see the warnings above"
            : "the log is too short for the clocks to settle or a track to start, or its anchors are never heard together";
    }
}
