using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Simulation;
using PulseFix.Simulation.Samples;
using PulseFix.Studies.Metrics;
using PulseFix.Theory;
using PulseFix.Waveform;

namespace PulseFix.Studies.Experiments;

/// <summary>A capture goes blind through a whole receiver, whose bits, drifts, arrivals and fixes are held against the truth.</summary>
internal sealed record FrameExperiment(Scenario Scenario, ReceiverOptions Options) : Experiment(Scenario)
{
    public static FrameExperiment Read(Scenario scenario, TomlTable table) => new(scenario, ReceiverRun.ReadOptions(scenario, table));

    public override double Cost() => ReceiverRun.SampleCount(Scenario);

    protected override Trial[] Run(Scenario scenario, IReadOnlyList<Experiment> variants, CancellationToken cancel)
    {
        var simulator = new SampleSimulator(scenario);
        var runs = ReceiverRun.OfEach(scenario.Site, simulator, variants.Cast<FrameExperiment>().Select(own => own.Options), cancel);
        Burst[] bursts = [.. simulator.Bursts()];
        return [.. runs.Select(run => Score(run, simulator, bursts))];
    }

    private Trial Score(ReceiverRun run, SampleSimulator simulator, Burst[] bursts)
    {
        var waveform = Scenario.Site.Waveform;
        var layout = new FrameLayout(Scenario.Site);
        var trial = new Trial();
        bool[] lostLock = new bool[bursts.Length];
        int matched = 0;
        foreach (var (index, burst) in bursts.Index())
        {
            foreach (var arrival in burst.Arrivals)
            {
                var score = new FrameScore(arrival.Frame, run, waveform);
                trial.Errors += score.Count(trial);
                matched += score.Received is null ? 0 : 1;
                lostLock[index] |= score.LostLock;
                ScoreTiming(trial, arrival.Frame, score);
                AddLinkTheory(trial, arrival.EbN0Db, layout);
            }
        }

        trial.Count(Metric.FalseFrames, run.Frames.Count - matched, run.Frames.Count);
        trial.Observe(Metric.SymbolEbN0, Scenario.Channel.EbN0Db + (10 * Math.Log10(waveform.Repetitions)));
        if (waveform.Frame == FrameFormat.Raw)
        {
            ScoreRawFixes(trial, bursts, run, lostLock, layout.SymbolCount);
        }
        else
        {
            // Beacons give a track, which needs some bursts to learn the clocks, and for which the bound on one frame does not hold.
            var truth = new TrueTrack(simulator.Truth());
            double endSeconds = bursts[^1].Start / Scenario.SampleRateHz;
            trial.ObserveTrack(Scoring.Between(run.Fixes, truth, Scoring.WarmUpSeconds, endSeconds, 1 / Scenario.RateHz));
        }

        return trial;
    }

    private static void ScoreTiming(Trial trial, Frame sent, FrameScore score)
    {
        if (score.Received is not { } received)
        {
            return;
        }

        trial.Observe(Metric.DriftRmse, received.DriftPpm - sent.DriftPpm);
        trial.Observe(Metric.ArrivalRmse, (received.ArrivalSeconds - sent.ArrivalSeconds) * 1e9);
        if (score.Delays?.LeastSquaresDriftPpm is not { } leastSquaresPpm)
        {
            return;
        }

        trial.Observe(Metric.DriftLsRmse, leastSquaresPpm - sent.DriftPpm);
        if (!score.LostLock)
        {
            trial.Observe(Metric.LockedDriftRmse, received.DriftPpm - sent.DriftPpm);
            trial.Observe(Metric.LockedDriftLsRmse, leastSquaresPpm - sent.DriftPpm);
        }
    }

    private void AddLinkTheory(Trial trial, double ebN0Db, FrameLayout layout)
    {
        var waveform = Scenario.Site.Waveform;
        trial.Observe(Metric.BerIdeal, BitErrorRate.Ideal(waveform, ebN0Db));
        trial.Observe(Metric.DriftBound, CramerRao.DriftPpm(waveform, ebN0Db, layout.SymbolCount));
        trial.Observe(Metric.ArrivalBound, CramerRao.ArrivalSeconds(waveform, ebN0Db, layout.SymbolCount) * 1e9);
    }

    /// <summary>Each fix belongs to the burst in which its time falls. A burst that has none is one missing fix.</summary>
    private void ScoreRawFixes(Trial trial, Burst[] bursts, ReceiverRun run, bool[] lostLock, int symbols)
    {
        var site = Scenario.Site;
        long[] starts = [.. bursts.Select(burst => burst.Start)];
        var positions = run.Fixes.Where(fix => fix.Position is not null).ToLookup(
            fix => Array.BinarySearch(starts, (long)(fix.TimeSeconds * Scenario.SampleRateHz)) is var at && at >= 0 ? at : ~at - 1,
            fix => fix.Position!.Value);
        foreach (var (index, burst) in bursts.Index())
        {
            double[] errors = [.. positions[index].Select(burst.Position.DistanceTo)];
            trial.ObserveFixes(errors);
            if (run.Options.Method == ReceiverMethod.Paper && !lostLock[index])
            {
                Array.ForEach(errors, error => trial.Observe(Metric.LockedPositionRmse, error));
            }

            if (burst.Arrivals.Count == site.Anchors.Count)
            {
                double[] sigmas = [.. burst.Arrivals.Select(link => CramerRao.ArrivalSeconds(site.Waveform, link.EbN0Db, symbols))];
                bool heightKnown = run.Options.HeightMetres.HasValue;
                trial.Observe(Metric.PositionBound, CramerRao.PositionMetres(site, burst.Position, sigmas, heightKnown));
            }
        }
    }
}
