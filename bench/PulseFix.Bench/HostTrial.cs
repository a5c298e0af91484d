using PulseFix.Evaluation;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>The kinds of log that the hosts' faults are tried on.</summary>
internal enum LogForm
{
    Downlink,
    ThreeAgents,
    NumbersOnly,
    ShortCounters,
    Uplink,
    Synchronized,
}

/// <summary>One seeded draw: a simulated walk, located from its clean log and from the same rows as faulty hosts report them.</summary>
internal sealed class HostTrial
{
    private const double Seconds = 20;

    /// <summary>Fixes are scored from here on, since a track takes a moment to start.</summary>
    private const double FirstScoredSeconds = 1.5;

    private readonly Scenario scenario;
    private readonly LocatorOptions options;
    private readonly Dictionary<string, TrueTrack> truth;

    public HostTrial(LogForm form, HostFault fault, int seed)
    {
        var random = new Random(seed);
        scenario = Draw(form, seed, random) is var drawn && fault.HasFlag(HostFault.NoTimes)
            ? drawn with { Agents = [.. drawn.Agents.Select(agent => agent with { SpeedMetresPerSecond = 0 })] }
            : drawn;
        options = new() { Uplink = form == LogForm.Uplink, Synchronized = form == LogForm.Synchronized };
        var simulator = new PacketSimulator(scenario);
        truth = simulator.Truth(rateHz: 50).GroupBy(point => point.Agent!).ToDictionary(track => track.Key, track => new TrueTrack(track));
        Reception[] rows = [.. simulator.Receptions()];
        var hosts = DrawHosts([.. rows.Select(row => row.RxId).Distinct()], fault, random);
        var reported = rows.Select(row => (Row: row, Report: hosts[row.RxId].Report(row.TimeSeconds!.Value)))
            .OrderBy(each => each.Report.Arrival)
            .Select(each => each.Row with { TimeSeconds = each.Report.Stamp });
        var clean = Locate(fault.HasFlag(HostFault.NoTimes) ? rows.Select(row => row with { TimeSeconds = null }) : rows).Fixes;
        (var fixes, Notices) = Locate(reported);

        // No row tells the true time if all hosts are off, nor the least delay if rows are stamped on arrival.
        double least = fault.HasFlag(HostFault.OnArrival) ? hosts.Values.Min(host => host.LeastDelay) : 0;
        double[] clocks = fault.HasFlag(HostFault.AllOff) ? [.. hosts.Values.Select(host => host.OffsetAt(0))]
            : fault.HasFlag(HostFault.OnArrival) ? [least, hosts.Values.Where(host => host.OffsetAt(0) == 0).Min(host => host.LeastDelay)]
            : [0];
        double clock = clocks.MinBy(offset => P90(Shifted(fixes, offset)));
        fixes = Shifted(fixes, clock);
        Ratio = P90(fixes) / P90(clean);
        Misleading = Honest(fixes).Misleading;
        string[] wrong = [.. hosts.Where(host => host.Value.OffsetAt(Seconds) != 0).Select(host => host.Key)];
        bool IsNamed(string id) => Notices.Exists(notice => notice.Code == "host_offset" && notice.Message.Contains($"'{id}'"));
        IsBlameRight = fault.HasFlag(HostFault.AllOff)
            ? hosts.All(host => IsNamed(host.Key) || Math.Abs(host.Value.OffsetAt(0) - clock) < 0.2)
            : hosts.Keys.All(id => IsNamed(id) == wrong.Contains(id));
    }

    /// <summary>The horizontal p90 error, over that of the clean log. A missing fix counts as a miss.</summary>
    public double Ratio { get; }

    /// <summary>How many fixes are ok and misleading.</summary>
    public long Misleading { get; }

    /// <summary>Whether the notices name each host that is off, and no other.</summary>
    public bool IsBlameRight { get; }

    public List<Notice> Notices { get; }

    public bool HasFalseRestart => Notices.Exists(notice => notice.Code is "anchor_restarted" or "time_ran_back" or "grouped_by_listener");

    private static Scenario Draw(LogForm form, int seed, Random random)
    {
        Point[] places =
        [
            new(0, 0, 0.3), new(9, 0, 2.7), new(9, 7, 0.3), new(0, 7, 2.7), new(4, 0, 2.7), new(5, 7, 0.3), new(0, 3, 1.5), new(9, 4, 2),
        ];
        var walker = new SimulatedAgent("tag") { HeightMetres = 1, SpeedMetresPerSecond = 1 };
        var anchors = places.Take(random.Next(6, 9)).Select((place, i) => new Anchor($"A{i + 1}", place));
        int agents = form is LogForm.ThreeAgents or LogForm.Synchronized or LogForm.Uplink ? 3 : 1;
        return new(new(anchors, radio: new() { CounterBits = form == LogForm.ShortCounters ? 32 : 40 }))
        {
            Seed = seed,
            DurationSeconds = Seconds,
            Synchronized = form == LogForm.Synchronized,
            Packets = new()
            {
                Loss = 0.02,
                TxStamps = form != LogForm.NumbersOnly,
                Uplink = form == LogForm.Uplink,
                Overhear = form != LogForm.Synchronized,
            },
            Agents = [.. Enumerable.Range(1, agents).Select(i => walker with { Id = $"tag{i}" })],
        };
    }

    private static Dictionary<string, DrawnHost> DrawHosts(string[] listeners, HostFault fault, Random random)
    {
        random.Shuffle(listeners);
        int wrong = fault switch
        {
            _ when fault.HasFlag(HostFault.AllOff) => listeners.Length,
            _ when fault.HasFlag(HostFault.SeveralOff) => (listeners.Length - 1) / 2,
            _ => (fault & (HostFault.OneOff | HostFault.Step | HostFault.Drift)) == 0 ? 0 : 1,
        };
        return listeners.Index().ToDictionary(each => each.Item, each => new DrawnHost(fault, each.Index < wrong, Seconds / 2, random));
    }

    private static List<Fix> Shifted(List<Fix> fixes, double clock) =>
        fixes.ConvertAll(fix => fix with { TimeSeconds = fix.TimeSeconds - clock });

    private Honesty Honest(List<Fix> fixes) => Honesty.Pool(fixes.GroupBy(fix => fix.Agent).Select(own => Honesty.Of(own, truth[own.Key])));

    private double P90(List<Fix> fixes) => new ErrorDistribution(truth.SelectMany(track =>
    {
        double[] errors =
        [
            .. fixes.Where(fix => fix.Agent == track.Key && fix.TimeSeconds is >= FirstScoredSeconds and <= Seconds - 1)
                .Select(fix => (fix.Position - track.Value.At(fix.TimeSeconds))?.HorizontalLength ?? double.MaxValue),
        ];
        int due = (int)((Seconds - 1 - FirstScoredSeconds) * options.RateHz);
        return errors.Concat(Enumerable.Repeat(double.MaxValue, Math.Max(0, due - errors.Length)));
    })).P90;

    private (List<Fix> Fixes, List<Notice> Notices) Locate(IEnumerable<Reception> rows)
    {
        (List<Fix> Fixes, List<Notice> Notices) found = ([], []);
        var locator = new Locator(scenario.Site, options);
        locator.FixReady += found.Fixes.Add;
        locator.NoticeRaised += found.Notices.Add;
        foreach (var row in rows)
        {
            locator.Push(row);
        }

        locator.Complete();
        return found;
    }
}
