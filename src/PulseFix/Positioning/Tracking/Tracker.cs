using PulseFix.Estimation;
using PulseFix.Positioning.Errors;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Tracking;

/// <summary>
/// Keeps one agent on a track. It is searching while it has none, and tracking while it has one that the rows bear out. When they
/// contradict the track it does both, and whichever succeeds first wins: the track recovers, or a cold start replaces it.
/// </summary>
internal sealed class Tracker(Site site, TrackerSettings settings, bool takesStartRanges)
{
    /// <summary>Rows later than this are of no use to a track.</summary>
    private const double LatestSeconds = 1;

    /// <summary>All sets of four among eight anchors.</summary>
    private const int SetsForColdStart = 70;

    /// <summary>How well a user places an agent on a known spot, and how near a cold start must come to be taken for it.</summary>
    private const double StartSigmaMetres = 0.05;
    private const double NearStartMetres = 1;

    /// <summary>How far a walker gets while a track is being given up.</summary>
    private const double LastSeenSigmaMetres = 1.8;

    private readonly bool heightKnown = settings.HeightMetres is not null;
    private readonly ColdStart coldStart = new(Dilution.AnchorsNeeded(settings.HeightMetres));
    private readonly RangeStart rangeStart = new(Dilution.AnchorsNeeded(settings.HeightMetres) - 1);
    private ErrorModel? model;
    private Point? start = settings.Start;
    private double startSigmaMetres = StartSigmaMetres;
    private bool isSearching = true;

    public Track? Track { get; private set; }

    public RowResidual? Push(in Measurement row)
    {
        if (Track?.IsLostAt(row.Seconds) == true)
        {
            // Ranges alone may have a mirror solution, so they take up from where the agent was last seen.
            start = takesStartRanges ? Track.Filter.Position : null;
            startSigmaMetres = LastSeenSigmaMetres;
            Track = null;
        }

        if (Track is not null && (row.Kind != Track.Filter.Kind || row.Seconds < Track.Filter.Seconds - LatestSeconds))
        {
            return null;
        }

        var residual = Track?.Push(row);
        isSearching |= Track is null || (Track.IsContradicted && !takesStartRanges);
        if (isSearching && (takesStartRanges ? StartFromSpot(row) : StartFromRows(row)) is { } fresh)
        {
            Track = fresh;
            start = null;
            isSearching = false;
        }

        return residual;
    }

    /// <summary>A tracker that goes on from here with time negated.</summary>
    public Tracker Reversed() => new(site, settings, takesStartRanges) { start = null, isSearching = false, Track = Track?.Reversed() };

    private Track? StartFromSpot(in Measurement row)
    {
        if (start is not { } spot)
        {
            return null;
        }

        var filter = new TrackFilter(site, heightKnown, row.Kind, row.Seconds, new());
        filter.Place(spot, startSigmaMetres);
        return new(site, settings, filter, null);
    }

    private Track? StartFromRows(in Measurement row)
    {
        var gathered = row.Kind == MeasurementKind.Range ? rangeStart.Add(row, site.Anchors.Count) : coldStart.Add(row);
        if (gathered is not { } snapshot)
        {
            return null;
        }

        isSearching = false;
        if (Track is { IsContradicted: false } || BestHypothesis(snapshot.Ranges) is not { } hypothesis)
        {
            return null;
        }

        // The errors belong to the place and the radios, so what has been learned of them outlives a track.
        model ??= row.Kind == MeasurementKind.Range ? ErrorModel.ForRanges(snapshot.Ranges.Average(range => range.Metres)) : new();
        var filter = new TrackFilter(site, heightKnown, row.Kind, row.Seconds, model, snapshot.TimeBase);
        bool isSideKnown = start?.DistanceTo(hypothesis.Position) < NearStartMetres;
        var supervisor = new Supervisor(site, settings.HeightMetres, filter.AnchorsNeeded, isSideKnown);
        supervisor.Move(filter, snapshot.Ranges, hypothesis);
        filter.ShiftClock((0, 0), (snapshot.Drift, CrystalModel.WarmUpRamp * snapshot.SpanSeconds / 2), CrystalModel.WarmUpRamp);
        supervisor.Look(filter, row.Seconds);
        return new(site, settings, filter, supervisor);
    }

    /// <summary>
    /// The best hypothesis, with the odds in favour of where the agent was last known to be. Null if it cannot be believed.
    /// </summary>
    private Hypothesis? BestHypothesis(Pseudorange[] ranges)
    {
        if (new HypothesisSearch(site, settings.HeightMetres).Run(ranges, SetsForColdStart, start) is not [var best, ..])
        {
            return null;
        }

        if ((Track?.Filter.Position ?? start) is { } known && Hypothesis.Around(site, ranges, known, heightKnown) is var near)
        {
            double favour = Track is { IsProven: true } ? Supervisor.WorthOfHistory : Hypothesis.DistinguishableCost;
            best = near.Cost < best.Cost + favour ? near : best;
        }

        // Just enough anchors always fit. Wild paths need spare ones to outvote them, and so does a track that is still alive.
        int needed = Dilution.AnchorsNeeded(settings.HeightMetres, ranges), spare = Math.Min(best.Wild, 2);
        if (Track is not null)
        {
            spare = Math.Max(spare, (Math.Min(site.Anchors.Count, ranges.Length + 1) - needed + 1) / 2);
        }

        return double.IsFinite(best.Cost) && best.Clear >= needed + spare ? best : null;
    }
}
