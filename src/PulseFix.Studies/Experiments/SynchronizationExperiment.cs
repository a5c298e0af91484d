using PulseFix.Formats;
using PulseFix.Positioning.Geometry;
using PulseFix.Receiver;
using PulseFix.Simulation;
using PulseFix.Studies.Metrics;
using PulseFix.Theory;
using PulseFix.Waveform;

namespace PulseFix.Studies.Experiments;

/// <summary>
/// The step that raw frames take for granted. The first anchor sends a frame, and each of the others, with a receiver and a clock of its
/// own, estimates its offset from it. The position error is what the offsets' errors alone would do to an agent with perfect ranges.
/// </summary>
internal sealed record SynchronizationExperiment(Scenario Scenario, ReceiverOptions Options) : Experiment(Scenario)
{
    /// <summary>The ranges are weighted alike, so this sets only what counts as a second solution.</summary>
    private const double NominalSigmaMetres = 0.01;

    public static SynchronizationExperiment Read(Scenario scenario, TomlTable table)
    {
        SynchronizationRun.Require(scenario);
        return new(scenario, ReceiverRun.ReadOptions(scenario, table));
    }

    public override double Cost() => (Scenario.Site.Anchors.Count - 1) * ReceiverRun.SampleCount(Scenario);

    protected override Trial[] Run(Scenario scenario, IReadOnlyList<Experiment> variants, CancellationToken cancel) =>
        [.. variants.Cast<SynchronizationExperiment>().Select(variant => variant.Run(scenario, cancel))];

    private Trial Run(Scenario scenario, CancellationToken cancel)
    {
        var site = scenario.Site;
        var agent = new SampleSimulator(scenario).Truth().First().Position;
        int symbols = new FrameLayout(site).SymbolCount;
        var trial = new Trial();
        List<Pseudorange> ranges = [new(0, site.Anchors[0].Position.DistanceTo(agent), NominalSigmaMetres)];
        for (int anchor = 1; anchor < site.Anchors.Count; anchor++)
        {
            var run = SynchronizationRun.Of(scenario, anchor, Options, cancel);
            trial.Observe(Metric.ArrivalBound, CramerRao.ArrivalSeconds(site.Waveform, run.EbN0Db, symbols) * 1e9);
            if (run.ErrorSeconds is { } error)
            {
                // An anchor that overrates its clock's lead sends that much too late.
                double metres = site.Anchors[anchor].Position.DistanceTo(agent) + (error * Physics.SpeedOfLight);
                ranges.Add(new(anchor, metres, NominalSigmaMetres));
                trial.Observe(Metric.OffsetRmse, error * 1e9);
            }
        }

        trial.Errors = site.Anchors.Count - ranges.Count;
        trial.Count(Metric.FrameLoss, trial.Errors, site.Anchors.Count - 1);
        var fix = SnapshotSolver.Solve(site, [.. ranges], Options.HeightMetres, 0, Options.Agent);
        trial.ObserveFixes(fix.Position is { } position ? [position.DistanceTo(agent)] : []);
        return trial;
    }
}
