using PulseFix.Evaluation;
using PulseFix.Positioning.Correction;
using PulseFix.Positioning.Integrity;
using PulseFix.Positioning.Navigation;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Calibration.Biases;

/// <summary>Tracks an agent again from its stored rows, and scores the fixes where its place is known.</summary>
internal static class Replay
{
    private const double StepSeconds = 0.1;

    /// <param name="site">The site.</param>
    /// <param name="heightMetres">The agent's height, if it is known.</param>
    /// <param name="log">Its rows.</param>
    /// <param name="places">Its true places, which the tracker never sees.</param>
    /// <param name="mapAt">The calibration for a time; null for none.</param>
    public static TrackScore Score(Site site, double? heightMetres, AgentLog log, KnownPlaces places, Func<double, BiasMap>? mapAt)
    {
        site = AssumedSpace.For(site, heightMetres);
        var tracker = new IntegrityMonitor(site, new(heightMetres, Start: null, Best: null), takesStartRanges: false, () => 0);
        var ranges = new RangeCorrector(site, heightMetres);
        double due = log.Rows[0].Seconds + Scoring.WarmUpSeconds;
        var biases = mapAt is null ? null : new BiasCorrector(site, mapAt(due), heightMetres is not null, notices: null);
        List<ScoredMoment> moments = [];
        foreach (var (raw, seconds) in log.Rows)
        {
            if (seconds >= due)
            {
                due = seconds + StepSeconds;
                biases?.Use(mapAt!(seconds));
                if (places.At(seconds) is { } truth)
                {
                    moments.Add(new(seconds, tracker.At(raw.Seconds)?.Position - truth, null));
                }
            }

            var row = biases?.Correct(raw, tracker.Filter, seconds) ?? raw;
            tracker.Push(row.Kind == MeasurementKind.Range ? ranges.Correct(row, tracker.Filter) : row);
        }

        return new(moments);
    }
}
