using PulseFix.Calibration.Adjustment;
using PulseFix.Calibration.Ranging;

namespace PulseFix.Calibration;

/// <summary>
/// Finds anchors' positions from the two-way ranges or the packets between them. Push a log to it, and call <see cref="Solve"/>. In a range
/// the agent is the anchor that asked. Among receptions, a node that only listens is no anchor.
/// </summary>
public sealed class Surveyor : IMeasurementSink
{
    /// <summary>A radio's reach in millimetres. Up to here a range may be in the wrong unit, which is reported; more is junk.</summary>
    private const double AbsurdMetres = 1000 * Physics.RadioReachMetres;

    private readonly PartialSite known;
    private readonly LinkLengths lengths = new();
    private readonly PacketRanging packets;
    private readonly Dictionary<string, Notice> stampFaults = [];
    private bool hasDifferences;

    /// <summary>Starts a survey.</summary>
    /// <param name="known">What is known beforehand. Without it the frame follows a convention.</param>
    /// <exception cref="InputException">A known value is impossible, or an id is doubled.</exception>
    public Surveyor(PartialSite? known = null)
    {
        this.known = known ?? new([]);
        this.known.Validate();
        packets = new(this.known.Radio, lengths, fault => stampFaults.TryAdd(fault.Code, fault));
    }

    /// <inheritdoc/>
    public void Push(in Reception reception)
    {
        if (!string.IsNullOrWhiteSpace(reception.TxId) && !string.IsNullOrWhiteSpace(reception.RxId))
        {
            packets.Push(reception with { TxId = Plain(reception.TxId), RxId = Plain(reception.RxId) });
        }
    }

    /// <summary>Passes a range difference over, since it says nothing of the links between anchors.</summary>
    public void Push(in RangeDifference difference) => hasDifferences = true;

    /// <summary>Takes a range between two anchors. One of exactly 0, which kits give when they fail, is passed over.</summary>
    public void Push(in TwoWayRange range)
    {
        bool isNamed = !string.IsNullOrWhiteSpace(range.Agent) && !string.IsNullOrWhiteSpace(range.Anchor) && range.Agent != range.Anchor;
        if (isNamed && Math.Abs(range.Metres) < AbsurdMetres && range.Metres != 0 && range.Confidence is not <= 0)
        {
            lengths.Add(Plain(range.Agent), Plain(range.Anchor), range.Metres);
        }
    }

    /// <summary>Surveys the anchors from all that has been pushed. The same rows give the same result.</summary>
    /// <param name="cancel">Ends the work, which takes seconds for fifty anchors.</param>
    /// <exception cref="InputException">The rows hold no links between three or more anchors.</exception>
    public Survey Solve(CancellationToken cancel = default)
    {
        packets.Flush();
        if (lengths.Summarize() is [])
        {
            throw new InputException(WhyNoLinks());
        }

        List<Notice> notices = [.. stampFaults.Values];
        var roster = new Roster(lengths, known, notices.Add);
        var posterior = new Posterior(roster.ToNetwork(), cancel);
        var review = new SurveyReview(roster.Ids, posterior);
        SurveyedAnchor[] anchors =
        [
            .. review.Anchors
                .Concat(known.Anchors
                    .Where(anchor => anchor.Position is not null && !roster.Ids.Contains(anchor.Id))
                    .Select(anchor => new SurveyedAnchor(anchor.Id, anchor.Position!.Value, 0, 0)))
                .OrderBy(anchor => anchor.Id, LinkLengths.IdOrder),
        ];
        Notice[] doubts = [.. review.Doubts()];
        return new(known.Complete(anchors.Select(anchor => (anchor.Id, anchor.Position))), FrameWords.Describe(roster.Ids, posterior))
        {
            Anchors = anchors,
            Links = review.Links,
            OffsetMetres = posterior.Best.OffsetMetres,
            Offset95Metres = review.Offset95Metres,
            IsDetermined = doubts is [],
            Notices = [.. notices, .. review.Remarks(), .. doubts],
            Alternatives = review.Alternatives,
        };
    }

    /// <summary>Reads 7.0 as 7, as a table of anchors does, unless a known anchor has that very id.</summary>
    private string Plain(string id) => Anchor.WholeNumberIn(id) is { } whole && !known.Anchors.Any(anchor => anchor.Id == id) ? whole : id;

    private string WhyNoLinks() => packets switch
    {
        { HasRows: false } when hasDifferences =>
            "the log holds an agent's range differences; a survey needs ranges or receptions between the anchors",
        { HasRows: false } => "the log holds no ranges between anchors",
        { AreOverheard: false } => "no anchor in the log hears another; a survey needs their receptions, and not only an agent's",
        { HasTxStamps: false } => "the log has no TX stamps, and without them the anchors' receptions give no ranges; log tx_ticks too",
        _ => "no two anchors heard each other in both directions within 2.5 s, as ranging needs"
            + string.Concat(stampFaults.Values.Take(1).Select(fault => $"; {fault.Message}")),
    };
}
