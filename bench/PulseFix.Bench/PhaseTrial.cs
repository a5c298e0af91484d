using System.Globalization;
using MathNet.Numerics.Distributions;
using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>A log with carrier phase, which can be spoilt before it is located. The phase bench and the tests share it.</summary>
/// <param name="Site">The site that the locator is given.</param>
/// <param name="Options">The locator's options.</param>
/// <param name="Rows">The log.</param>
/// <param name="TruthAt">Where the agent of a fix was, if that is known.</param>
internal sealed record PhaseTrial(Site Site, LocatorOptions Options, IEnumerable<Reception> Rows, Func<Fix, Point?> TruthAt)
{
    public const double Channel1Hz = 3_494_400_000;
    public const double Channel3Hz = 4_492_800_000;

    /// <summary>
    /// The recording of a rail. Only its ends were measured, so the truth in between is its own track with the true survey, put on the
    /// rail.
    /// </summary>
    public static (PhaseTrial Trial, Point Start, Point Stop) Rail(string folder)
    {
        var rows = new Collector();
        using var log = LogReader.Open(Path.Combine(folder, "log.csv"));
        log.ReadTo(rows);
        Point[] ends = [.. File.ReadLines(Path.Combine(folder, "rail-ends.csv")).Skip(1).Select(ReadEnd)];
        var trial = new PhaseTrial(SiteFile.Read(Path.Combine(folder, "anchors.csv")), new() { HeightMetres = 0 }, rows, _ => null);
        var truth = trial.Locate().Fixes
            .Where(fix => fix.Phase == PhaseUse.WholeCycles)
            .ToDictionary(fix => fix.TimeSeconds, fix => (Point?)NearestOnRail(fix.Position!.Value, ends[0], ends[1]));
        return (trial with { TruthAt = fix => truth.GetValueOrDefault(fix.TimeSeconds) }, ends[0], ends[1]);

        static Point ReadEnd(string line) =>
            line.Split(',')[1..].Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray() is [var x, var y, var z]
                ? new(x, y, z)
                : throw new InvalidDataException(line);
    }

    public static Point NearestOnRail(Point point, Point start, Point stop) =>
        start + ((stop - start) * Math.Clamp((point - start).Dot(stop - start) / (stop - start).Dot(stop - start), 0, 1));

    /// <summary>An agent that roams a room of 8 × 6 m for 12 s, under four anchors or among eight, at 100 rounds a second.</summary>
    public static Scenario Room(int anchors, int seed, double speed = 0.5)
    {
        Point[] corners = [new(0, 0, 2.5), new(8, 0, 2.5), new(8, 6, 2.5), new(0, 6, 2.5)];
        Point[] walls = [new(4, 0, 0.2), new(8, 3, 0.2), new(4, 6, 0.2), new(0, 3, 0.2)];
        return new(new(corners.Concat(walls).Take(anchors).Select((position, i) => new Anchor($"A{i + 1}", position))))
        {
            Seed = seed,
            DurationSeconds = 12,
            RateHz = 100,
            Packets = new() { CarriersHz = [Channel3Hz, Channel1Hz], Loss = 0.02 },
            Agents = [new("agent") { HeightMetres = 1, SpeedMetresPerSecond = speed, DriftPpm = 7 }],
        };
    }

    /// <summary>A simulated log. With four anchors the height is given.</summary>
    public static PhaseTrial Of(Scenario scenario)
    {
        var simulator = new PacketSimulator(scenario);
        var tracks = simulator.Truth(rateHz: 100).GroupBy(point => point.Agent!)
            .ToDictionary(each => each.Key, each => new TrueTrack(each));
        var options = new LocatorOptions { HeightMetres = scenario.Site.Anchors.Count > 4 ? null : 1 };
        return new(scenario.Site, options, simulator.Receptions(), fix => tracks[fix.Agent].At(fix.TimeSeconds));
    }

    /// <summary>The trial with each coordinate of each anchor off by a Gaussian error, whose σ the site may state.</summary>
    public PhaseTrial Missurveyed(double sigmaMetres, bool isStated, int seed)
    {
        var error = new Normal(0, sigmaMetres, new Random(seed));
        var anchors = Site.Anchors.Select(anchor =>
            anchor with { Position = anchor.Position + new Point(error.Sample(), error.Sample(), error.Sample()) });
        return this with { Site = new(anchors) { SurveySigmaMetres = isStated ? sigmaMetres : null } };
    }

    public PhaseTrial WithPhases(Func<Reception, double?> phase) =>
        this with { Rows = Rows.Select(row => row with { PhaseRadians = phase(row) }) };

    public PhaseTrial OnOneCarrier() => this with { Rows = Rows.Where(row => row.CarrierHz == Channel3Hz) };

    public PhaseTrial StampsAlone() => WithPhases(_ => null);

    public (List<Fix> Fixes, List<Notice> Notices) Locate()
    {
        (List<Fix> Fixes, List<Notice> Notices) found = ([], []);
        var locator = new Locator(Site, Options);
        locator.FixReady += found.Fixes.Add;
        locator.NoticeRaised += found.Notices.Add;
        foreach (var row in Rows)
        {
            locator.Push(row);
        }

        locator.Complete();
        return found;
    }

    /// <summary>The fixes that are ok after the first second, each with its horizontal error.</summary>
    public PhaseScore Score() => Score(Locate().Fixes);

    public PhaseScore Score(List<Fix> fixes) => new(
    [
        .. from fix in fixes
           let miss = fix.Position - TruthAt(fix)
           where fix is { TimeSeconds: >= 1, Status: FixStatus.Ok } && miss is not null
           select (fix, miss.Value.HorizontalLength),
    ]);

    private sealed class Collector : List<Reception>, IMeasurementSink
    {
        public void Push(in Reception reception) => Add(reception);

        public void Push(in RangeDifference difference) => throw new NotSupportedException("The rail has only receptions.");
    }
}

/// <summary>Fixes with their errors.</summary>
internal sealed record PhaseScore(List<(Fix Fix, double Metres)> Errors)
{
    public double P90 => new ErrorDistribution(Errors.Select(each => each.Metres)).P90;

    public double MedianRadius => new ErrorDistribution(Errors.Select(each => each.Fix.Radius95Metres!.Value)).Median;

    public double InsideShare => Errors.Average(each => each.Metres <= each.Fix.Radius95Metres ? 1 : 0);

    /// <summary>How many claim whole cycles, and are off by more than twice their radius and by more than half a wavelength.</summary>
    public int WrongCycles =>
        Errors.Count(each => each.Fix.Phase == PhaseUse.WholeCycles && each.Metres > Math.Max(0.033, 2 * each.Fix.Radius95Metres!.Value));

    public double ShareOf(PhaseUse use) => Errors.Average(each => each.Fix.Phase == use ? 1 : 0);
}
