using MathNet.Numerics.Distributions;
using PulseFix.Evaluation;
using PulseFix.Positioning;

namespace PulseFix.Tests.Positioning;

/// <summary>Range differences or two-way ranges of one agent, with whatever errors a test gives them, put through a locator.</summary>
/// <param name="Site">The anchors, which take their turns in order.</param>
/// <param name="Path">Where the agent is at each time.</param>
internal sealed record MadeUpRun(Site Site, Func<double, Point> Path)
{
    public double Seconds { get; init; } = 20;

    public double RowsASecond { get; init; } = 200;

    public double NoiseMetres { get; init; } = 0.04;

    public int Seed { get; init; } = 1;

    public LocatorOptions Options { get; init; } = new();

    /// <summary>What is added to a path's length, given its anchor, the time and that length.</summary>
    public Func<int, double, double, double> PathError { get; init; } = (_, _, _) => 0;

    /// <summary>What is added to the difference from an anchor to the next.</summary>
    public Func<int, double> PairError { get; init; } = _ => 0;

    /// <summary>A loop of 2 m radius at 1 m/s.</summary>
    public static Func<double, Point> Circle(Point centre) =>
        seconds => centre + (new Point(Math.Cos(seconds / 2), Math.Sin(seconds / 2), 0) * 2);

    public Outcome Differences() => Run(PushDifferences);

    /// <param name="edit">Changes a row on its way.</param>
    public Outcome Ranges(Func<TwoWayRange, TwoWayRange>? edit = null) => Run(sink => PushRanges(sink, edit));

    public void PushDifferences(IMeasurementSink sink) => ForEachRow((seconds, a, noise) =>
    {
        int b = (a + 1) % Site.Anchors.Count;
        double metres = Length(b, seconds) - Length(a, seconds) + PairError(a) + noise;
        sink.Push(new RangeDifference(seconds, "tag", Site.Anchors[a].Id, Site.Anchors[b].Id, metres));
    });

    public void PushRanges(IMeasurementSink sink, Func<TwoWayRange, TwoWayRange>? edit = null) => ForEachRow((seconds, anchor, noise) =>
    {
        var row = new TwoWayRange(seconds, "tag", Site.Anchors[anchor].Id, Length(anchor, seconds) + noise);
        sink.Push(edit?.Invoke(row) ?? row);
    });

    private double Length(int anchor, double seconds)
    {
        double metres = Site.Anchors[anchor].Position.DistanceTo(Path(seconds));
        return metres + PathError(anchor, seconds, metres);
    }

    private void ForEachRow(Action<double, int, double> push)
    {
        var random = new Random(Seed);
        for (int row = 0; row < Seconds * RowsASecond; row++)
        {
            push(row / RowsASecond, row % Site.Anchors.Count, Normal.Sample(random, 0, NoiseMetres));
        }
    }

    private Outcome Run(Action<IMeasurementSink> push)
    {
        var locator = new Locator(Site, Options);
        List<Fix> fixes = [];
        List<Notice> notices = [];
        locator.FixReady += fixes.Add;
        locator.NoticeRaised += notices.Add;
        push(locator);
        locator.Complete();
        return new(fixes, notices, locator.GetAnchorHealth(), Path);
    }

    /// <summary>All that came out, with the truth.</summary>
    internal sealed record Outcome(List<Fix> Fixes, List<Notice> Notices, IReadOnlyList<AnchorHealth> Health, Func<double, Point> Truth)
    {
        public Honesty Honesty => Honesty.Pool(Fixes.Select(fix => Honesty.Of(fix, Truth(fix.TimeSeconds))));

        /// <summary>The fixes in a span of time, of which there must be some.</summary>
        public List<Fix> During(double from, double to = double.PositiveInfinity)
        {
            var fixes = Fixes.FindAll(fix => fix.TimeSeconds >= from && fix.TimeSeconds <= to);
            Assert.NotEmpty(fixes);
            return fixes;
        }

        /// <summary>Of the horizontal error, which is infinite where there is no fix.</summary>
        public double P90(double from = 1) => new ErrorDistribution(
            During(from).Select(fix => (fix.Position - Truth(fix.TimeSeconds))?.HorizontalLength ?? double.PositiveInfinity)).P90;
    }
}
