using PulseFix.Rows;

namespace PulseFix.Reports.Inspection;

/// <summary>Runs the locator's checks of the rows themselves, for when there is no site to run the locator on.</summary>
internal sealed class SitelessChecks : IMeasurementSink
{
    /// <summary>Without a site, anchors are taken to be a room apart.</summary>
    private const double BaselineMetres = 10;

    /// <summary>A log's faults show in its first nodes as well as in all. This is the most anchors that a site has.</summary>
    private const int MostNodes = Site.MaxAnchors;

    private readonly Dictionary<string, Node> nodes = new(StringComparer.Ordinal);
    private readonly List<Notice> notices = [];
    private readonly FaultLog faults;
    private readonly StampCheck stamps;

    public SitelessChecks(RadioSettings radio, FaultLog faults)
    {
        this.faults = faults;
        stamps = new(radio, Note);
    }

    /// <summary>The time of the latest row that had one.</summary>
    public double NowSeconds { get; private set; }

    public void Push(in Reception reception)
    {
        NowSeconds = reception.TimeSeconds ?? NowSeconds;
        if (reception.RxTicks != 0 && Find(reception.TxId) is { } sender && Find(reception.RxId) is { } listener)
        {
            sender.Sends = true;
            stamps.Watch(reception, sender.Number, sender, listener.Stamps, isAgent: !listener.Sends);
        }
    }

    public void Push(in RangeDifference difference)
    {
        NowSeconds = difference.TimeSeconds;
        if (Find(difference.AnchorA) is { } a && Find(difference.AnchorB) is { } b && Find(difference.Agent) is { } agent)
        {
            (agent.Differences ??= new((_, _) => BaselineMetres, Note)).Admits(difference, a.Number, b.Number);
        }
    }

    public void Complete(InspectionReport report)
    {
        stamps.Settle();
        report.Findings.AddRange(notices);
    }

    private void Note(RowFault fault)
    {
        var record = faults.Of(fault.Code, this);
        if (fault.LogSeconds is { } seconds)
        {
            record.Add(seconds, NowSeconds);
        }

        if (!notices.Exists(earlier => earlier.Code == fault.Code))
        {
            notices.Add(new(fault.Code, fault.Message) { TimeSeconds = fault.LogSeconds });
            faults.File(notices[^1], record);
        }
    }

    private Node? Find(string id) => nodes.GetValueOrDefault(id) ?? (nodes.Count < MostNodes ? nodes[id] = new(nodes.Count) : null);

    private sealed class Node(int number)
    {
        public int Number => number;

        public bool Sends { get; set; }

        public ListenerStamps Stamps { get; } = new();

        public DifferenceCheck? Differences { get; set; }
    }
}
