using PulseFix.Formats;
using PulseFix.Receiver;
using PulseFix.Receiver.Paper;
using PulseFix.Simulation;
using PulseFix.Simulation.Samples;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Experiments;

/// <summary>
/// The paper's whole sequence, all through the waveform. The anchors synchronize once over the air, start their first frames as that
/// frame ends, and run free from then on. Each agent takes its initial fix, estimates the drifts while it rests, and is then tracked.
/// </summary>
internal sealed record SequenceExperiment(Scenario Scenario, ReceiverOptions Options) : Experiment(Scenario)
{
    /// <summary>A frame is given to the nearest round of the schedule, and a burst must end before the next begins.</summary>
    private const double MostSlipInRounds = 0.1;

    public static SequenceExperiment Read(Scenario scenario, TomlTable table)
    {
        SynchronizationRun.Require(scenario);
        InputException.Require(!scenario.Synchronized, "the sequence synchronizes its anchors over the air; drop synchronized = true");
        var options = ReceiverRun.ReadOptions(scenario, table);
        long rounds = new SampleSimulator(scenario).BurstCount;
        foreach (var agent in scenario.Agents)
        {
            double rest = RestSeconds(agent);
            InputException.Require(
                rest * scenario.RateHz >= 1,
                $"agent '{agent.Id}' must rest for two frames to estimate drift; set its start_s to at least 1 / rate_hz");
            InputException.Require(
                (rounds - 1) / scenario.RateHz > rest,
                $"agent '{agent.Id}' rests until the last frame, so it is never tracked; make duration_s longer than its start_s");
        }

        InputException.Require(
            2 * LargestDriftPpm(scenario) * 1e-6 * rounds <= MostSlipInRounds,
            "the clocks would drift out of step with the schedule of frames; lower duration_s or rate_hz");
        return new(scenario, options);
    }

    public override double Cost() => Scenario.Agents.Count * ReceiverRun.SampleCount(Scenario);

    protected override Trial[] Run(Scenario scenario, IReadOnlyList<Experiment> variants, CancellationToken cancel) =>
        [.. variants.Cast<SequenceExperiment>().Select(variant => variant.Run(scenario, cancel))];

    private Trial Run(Scenario scenario, CancellationToken cancel)
    {
        var trial = new Trial();
        var synchronized = scenario with { StartErrorsSeconds = Synchronize(scenario, trial, cancel) };
        foreach (var agent in scenario.Agents)
        {
            Follow(synchronized, agent, trial, cancel);
        }

        trial.Errors = trial.PositionErrors.Count(double.IsInfinity);
        trial.Traces.AddRange(TrackRecorder.Anchors(scenario.Site));
        return trial;
    }

    /// <summary>An agent that follows a timetable rests for as long as its waypoints stay the same.</summary>
    private static double RestSeconds(SimulatedAgent agent) => agent.TimesSeconds.Count == 0
        ? agent.StartSeconds
        : agent.TimesSeconds[agent.Path.TakeWhile(point => point == agent.Path[0]).Count() - 1];

    private static double LargestDriftPpm(Scenario scenario) => scenario.Clocks.WarmUpPpm + scenario.Anchors
        .Select(anchor => anchor.DriftPpm)
        .Concat(scenario.Agents.Select(agent => agent.DriftPpm))
        .Append(scenario.Clocks.MaxDriftPpm)
        .Max(drift => Math.Abs(drift ?? 0));

    /// <summary>An anchor that overrates its clock's lead sends that much too late. One that loses the frame stays silent.</summary>
    private double?[] Synchronize(Scenario scenario, Trial trial, CancellationToken cancel)
    {
        // The anchors' receivers must not meet the same noise as the agents'.
        var earlier = scenario with { Seed = ~scenario.Seed };
        double?[] errors = [.. Enumerable.Range(1, scenario.Site.Anchors.Count - 1)
            .Select(anchor => SynchronizationRun.Of(earlier, anchor, Options, cancel).EndErrorSeconds)];
        foreach (double error in errors.OfType<double>())
        {
            trial.Observe(Metric.OffsetRmse, error * 1e9);
        }

        return [0, .. errors];
    }

    private void Follow(Scenario scenario, SimulatedAgent agent, Trial trial, CancellationToken cancel)
    {
        var simulator = new SampleSimulator(scenario, agent.Id);
        var run = ReceiverRun.Of(scenario.Site, simulator, Options, cancel);
        double rest = RestSeconds(agent);
        var tracker = new PaperTracker(scenario.Site, Options, scenario.LeadSeconds, scenario.RateHz, rest);
        var rounds = run.Frames.ToLookup(tracker.RoundOf);
        Burst[] bursts = [.. simulator.Bursts()];
        List<Point> track = [];
        foreach (var (round, burst) in bursts.Index())
        {
            foreach (var arrival in burst.Arrivals)
            {
                new FrameScore(arrival.Frame, run, scenario.Site.Waveform).Count(trial);
            }

            Point[] found = tracker.Locate(round, rounds[round]).Position is { } position ? [position] : [];
            if (round / scenario.RateHz > rest)
            {
                trial.ObserveFixes([.. found.Select(burst.Position.DistanceTo)]);
                track.AddRange(found);
            }
            else if (round == 0 && found is [var initial])
            {
                trial.Observe(Metric.InitialRmse, burst.Position.DistanceTo(initial));
            }
        }

        ScoreDrifts(trial, tracker, bursts[(int)(rest * scenario.RateHz)]);
        string name = scenario.Agents.Count > 1 ? agent.Id : "";
        trial.Traces.AddRange(TrackRecorder.Track(name, track, bursts.Select(burst => burst.Position)));
    }

    private static void ScoreDrifts(Trial trial, PaperTracker tracker, Burst lastAtRest)
    {
        foreach (var arrival in lastAtRest.Arrivals)
        {
            if (tracker.DriftPpm(arrival.Link.Sender.Number) is { } driftPpm)
            {
                trial.Observe(Metric.DriftRmse, driftPpm - arrival.Frame.DriftPpm);
            }
        }
    }
}
