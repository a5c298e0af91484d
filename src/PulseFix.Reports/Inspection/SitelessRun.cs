using PulseFix.Hosts;
using PulseFix.Positioning;

namespace PulseFix.Reports.Inspection;

/// <summary>
/// The stages of a locator that need no site: the rows are put in order, which shows their hosts' faults, and then checked.
/// </summary>
internal sealed class SitelessRun : IMeasurementSink
{
    private readonly InspectionReport report;
    private readonly NoticeBoard notices;
    private readonly SitelessChecks checks;
    private readonly Sequencer sequencer;

    public SitelessRun(RadioSettings radio, LocatorOptions options, InspectionReport report)
    {
        this.report = report;

        // The site serves only to call a listener an anchor, so one with a single stand-in will do.
        var site = new Site([new("?", default)], radio: radio);
        notices = new(site, report.Findings.Add);
        checks = new(radio, notices.Faults);
        sequencer = new(site, options.MaxAgents, options.AnchorsListen, notices, () => checks, _ => { });
    }

    /// <inheritdoc cref="Sequencer.HostOf"/>
    public HostState? HostOf(string id) => sequencer.HostOf(id);

    /// <inheritdoc cref="Locator.FindingsOf"/>
    public List<TimedFinding> FindingsOf(IEnumerable<Notice> told) => notices.Faults.Join(told, checks.NowSeconds, originSeconds: 0);

    public void Push(in Reception reception)
    {
        // The checks pass a missed packet over too.
        if (reception.RxTicks != 0)
        {
            sequencer.Push(reception);
        }
    }

    public void Push(in RangeDifference difference) => sequencer.Push(difference);

    public void Push(in TwoWayRange range) => sequencer.Push(range);

    public void Complete()
    {
        sequencer.Complete();
        checks.Complete(report);
    }
}
