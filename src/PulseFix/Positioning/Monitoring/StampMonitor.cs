using PulseFix.Clocks;
using PulseFix.Positioning.Tracking;
using PulseFix.Rows;

namespace PulseFix.Positioning.Monitoring;

/// <summary>Says in plain words what is wrong with the radios' stamps and values.</summary>
internal sealed class StampMonitor
{
    /// <summary>A fault that touches less than this share of the stamps is not worth a notice.</summary>
    private const double NotableShare = 0.25;

    /// <summary>An anchor is judged by this many rows or more, which is far more than it takes to tie a counter.</summary>
    private const int FewestToJudge = 50;

    private readonly TrackerSettings settings;
    private readonly Synchronizer clocks;
    private readonly NoticeBoard notices;

    public StampMonitor(TrackerSettings settings, Synchronizer clocks, NoticeBoard notices)
    {
        this.settings = settings;
        this.clocks = clocks;
        this.notices = notices;
        clocks.FaultFound += Report;
    }

    /// <summary>Whether the stamps are in doubt or at fault, so that what does not fit is no evidence against the site.</summary>
    public bool AreSuspect => clocks.AreStampsSuspect;

    /// <summary>On the log's clock.</summary>
    public double NowSeconds { get; set; }

    public void Report(RowFault fault)
    {
        if (fault.LogSeconds is { } seconds)
        {
            notices.RecordOf(fault.Code).Add(seconds, NowSeconds);
            notices.Event(fault.Code, seconds, $"{fault.Message}");
        }
        else
        {
            notices.Finding(fault.Code, $"{fault.Message}");
        }
    }

    /// <param name="rowsOf">Tells how many rows an anchor has been heard in.</param>
    public void Review(Func<int, long> rowsOf)
    {
        if (AreSuspect)
        {
            return;
        }

        var total = clocks.Tally.Total;
        int[] anchors = [.. Enumerable.Range(0, clocks.Tally.Anchors)];
        if (clocks.Network is { IsTied: false } && total.Offered > 0 && settings.Start is null)
        {
            notices.Finding(
                "clocks_untied",
                $"no anchor overhears another, so their clocks cannot be tied; if their stamps share one clock, pass --synchronized");
            return;
        }

        int[] listeners = Array.FindAll(anchors, anchor => clocks.Tally.Of(anchor).Offered >= FewestToJudge);
        int[] refused = Array.FindAll(listeners, anchor => clocks.Tally.Of(anchor).RefusedShare > 1 - NotableShare);
        if (refused.Length > 0 && refused.Length < listeners.Length && clocks.Network is not null)
        {
            notices.Finding(
                "stamps_refused",
                $"most stamps of {notices.Name(refused)} agree with no other counter; check how they are logged",
                refused);
        }
        else if (total.RefusedShare > NotableShare)
        {
            string causes = clocks.Network is null
                ? "the tick rate, the counter width, and that the anchors are synchronized"
                : "the tick rate and the counter width";
            notices.Finding("stamps_refused", $"{100 * total.RefusedShare:0} % of the stamps agree with no other counter; check {causes}");
        }

        if (clocks.Network is { IsTied: true } network && settings.Start is null
            && Array.FindAll(anchors, IsAlone).Except(refused).ToArray() is [_, ..] alone)
        {
            notices.Finding(
                "clocks_untied",
                $"no packet passes between {notices.Name(alone)} and any other anchor, so those clocks cannot be tied and serve no fix",
                alone);
        }

        bool IsAlone(int anchor) => rowsOf(anchor) >= FewestToJudge && clocks.Network!.Links.Of(anchor).Count == 0;
    }
}
