namespace PulseFix;

/// <summary>The record of each fault of a run. Notices are few and come early, so they cannot tell how long a fault went on.</summary>
internal sealed class FaultLog
{
    /// <summary>Several faults of each anchor of the largest site.</summary>
    private const int MostRecords = 4 * Site.MaxAnchors;

    private readonly Dictionary<(string Code, object Subject), FaultRecord> records = [];
    private readonly Dictionary<Notice, FaultRecord> ofNotices = new(ReferenceEqualityComparer.Instance);

    /// <summary>The record of one kind of fault of one subject, such as an anchor. Beyond the limit, it is kept nowhere.</summary>
    public FaultRecord Of(string code, object subject) => records.GetValueOrDefault((code, subject))
        ?? (records.Count < MostRecords ? records[(code, subject)] = new() : new());

    public IEnumerable<FaultRecord> OfKind(string code) => records.Where(each => each.Key.Code == code).Select(each => each.Value);

    /// <summary>Notes that a notice tells of a fault.</summary>
    public void File(Notice notice, FaultRecord record) => ofNotices[notice] = record;

    public void EndAll(double logSeconds)
    {
        foreach (var record in records.Values)
        {
            record.End(logSeconds);
        }
    }

    /// <summary>One finding for each fault, in the order of their first notices. Those that never had one come last.</summary>
    /// <param name="notices">What the user was told, by any stage.</param>
    /// <param name="endSeconds">When the run ended, on the log's clock.</param>
    /// <param name="originSeconds">The time that fixes call zero.</param>
    public List<TimedFinding> Join(IEnumerable<Notice> notices, double endSeconds, double originSeconds)
    {
        var told = notices.Select(notice => (Notice: notice, Record: ofNotices.GetValueOrDefault(notice) ?? new()));
        var untold = records.Values.Except(ofNotices.Values)
            .Where(record => record.Summary is not null)
            .Select(record => (Notice: record.Summary!, Record: record));
        return
        [
            .. told.Concat(untold)
                .DistinctBy(each => each.Record)
                .Where(each => !each.Record.IsSuperseded)
                .Select(each => each.Record.ToFinding(each.Notice, endSeconds, originSeconds)),
        ];
    }
}
