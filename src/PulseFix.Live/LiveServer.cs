using PulseFix.Formats;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Feeds;
using PulseFix.Live.Outlets;
using PulseFix.Live.Settings;
using PulseFix.Live.State;
using PulseFix.Live.Web;

namespace PulseFix.Live;

/// <summary>One feed, positioned as it arrives, and served to browsers and other programs.</summary>
internal sealed class LiveServer : IAsyncDisposable
{
    /// <summary>After the signal to stop, rows that are already on their way get this long to come in.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan AgeingPeriod = TimeSpan.FromMilliseconds(100);

    private readonly Feed feed;
    private readonly WarningLog warnings;
    private readonly OutletSet outlets;
    private readonly LiveOptions options;
    private readonly ServedFixes fixes;
    private readonly RowTimer intake;
    private readonly ServerMetrics metrics;

    private LiveServer(LiveOptions options, Feed feed, Site site, WarningLog warnings)
    {
        this.options = options;
        this.feed = feed;
        this.warnings = warnings;
        Site = options.Area is { } area ? AreaRows.PartOf(site, area, options.OverlapMetres ?? LiveOptions.DefaultOverlapMetres) : site;
        FloorPlan = FloorPlan.For(options, site);
        Locator = new(Site, options.Locator, warnings.Add);
        intake = new(feed, options.Area is null ? Locator : new AreaRows(site, Site, Locator));
        fixes = new(Locator, options.Area);
        fixes.Published += Events.Publish;
        metrics = new(Status, () => Locator.Anchors);
        fixes.Computed += fix => metrics.Count(fix.Status, intake.AgeSeconds);
        feed.OnSiteGrowth(Locator.Adopt);
        outlets = new(options, Site, Locator, fixes, warnings.Add);
    }

    /// <summary>The anchors in use: those of the area and its overlap, if there is one.</summary>
    public Site Site { get; }

    public FloorPlan? FloorPlan { get; }

    public LiveLocator Locator { get; }

    /// <summary>The clients of the event stream.</summary>
    public FixBroadcast Events { get; } = new();

    private WebContent Content => new(Site, options, FloorPlan, Locator, fixes, Events, metrics, Status);

    /// <summary>Serves until <paramref name="stop"/> fires, and then finishes every file.</summary>
    /// <param name="options">What to serve.</param>
    /// <param name="onListening">Told the page's address once everything is open.</param>
    /// <param name="onNotice">Takes warnings, from any thread.</param>
    /// <param name="stop">Ends the run.</param>
    /// <returns>How things stood at the end.</returns>
    /// <exception cref="InputException">An option cannot be used, or the feed ended without a usable row.</exception>
    public static async Task<LiveStatus> RunAsync(
        LiveOptions options, Action<Uri, LiveServer> onListening, Action<Notice> onNotice, CancellationToken stop)
    {
        options.Validate();
        var warnings = new WarningLog(onNotice);
        var site = options.SitePath is null ? null : SiteFile.Read(options.SitePath, warnings.Add);
        using var stopFeed = new CancellationTokenSource();
        using var lingering = stop.Register(() => stopFeed.CancelAfter(Linger));
        using var web = new WebServer(options);
        using var feed = Feed.Open(options, new(options.Log, warnings.Add, stopFeed.Token));
        using var watch = new FeedWatch(feed, warnings.Add);
        var warmUp = feed is MessageFeed ? Task.Run(JitWarmUp.Run, CancellationToken.None) : Task.CompletedTask;
        site = feed.ReadSite(site);
        stop.ThrowIfCancellationRequested();
        InputException.Require(site is not null, $"{feed.Name} does not say where the anchors are; give --site");

        var server = new LiveServer(options, feed, site, warnings);
        await using (server)
        {
            server.outlets.Open();
            await web.StartAsync(new Routes(server.Content), warnings.Add);
            await warmUp;
            if (feed is MessageFeed)
            {
                HeapWarmUp.Run(server.Site);
            }

            onListening(web.Address, server);
            await server.FollowFeedAsync(stop);
            await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            server.Events.Complete();
            await web.StopAsync();
        }

        return server.Status();
    }

    public LiveStatus Status()
    {
        var (rows, rowAgeSeconds, agents, isComplete) = Locator.Progress();
        string? problem = isComplete ? null : feed.Connection?.Problem;
        var state = isComplete ? FeedState.Ended
            : problem is not null ? FeedState.Disconnected
            : rowAgeSeconds switch { null => FeedState.Waiting, > LiveLocator.StaleSeconds => FeedState.Stale, _ => FeedState.Live };
        return new(feed.Name, state)
        {
            Problem = problem,
            Rows = rows,
            BadRows = feed.BadRows,
            LostMessages = feed.LostMessages,
            RowAgeSeconds = rowAgeSeconds,
            Agents = agents,
            Outlets = [Events.Report(OutletKind.Events, Routes.EventsPath), .. outlets.Reports],
            Warnings = warnings.NewestFirst(),
        };
    }

    public ValueTask DisposeAsync() => outlets.DisposeAsync();

    private async Task FollowFeedAsync(CancellationToken stop)
    {
        var reading = Task.Factory.StartNew(ReadFeed, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (await Task.WhenAny(reading, Task.Delay(AgeingPeriod, CancellationToken.None)) != reading)
        {
            Locator.Age();
        }

        await reading;
        intake.Stop();
        bool hasRows = Locator.Progress().Rows > 0;
        InputException.Require(hasRows || stop.IsCancellationRequested, $"{feed.Name} ended without one usable row");
        if (hasRows)
        {
            Locator.Complete();
        }

        outlets.CompleteFixes();
    }

    private void ReadFeed()
    {
        try
        {
            feed.Run(intake, Site.Radio);
        }
        catch (OperationCanceledException)
        {
            // A stop is how a live feed normally ends.
        }
    }
}
