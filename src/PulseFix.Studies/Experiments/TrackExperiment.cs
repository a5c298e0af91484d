using PulseFix.Evaluation;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Simulation;
using PulseFix.Studies.Metrics;

namespace PulseFix.Studies.Experiments;

/// <summary>A simulated packet log goes through the locator, and every agent's track is scored from the moment when it sets off.</summary>
internal sealed record TrackExperiment(Scenario Scenario, LocatorOptions Options, bool TwoWay) : Experiment(Scenario)
{
    /// <summary>Simulating and locating one reception takes about as long as this many samples.</summary>
    private const double SamplesPerReception = 1000;

    public static TrackExperiment Read(Scenario scenario, TomlTable table, bool twoWay)
    {
        table.AllowOnly("height_m", "rate_hz", "smooth", "synchronized", "start", "best");
        var defaults = new LocatorOptions();
        var options = new LocatorOptions
        {
            HeightMetres = table.Number("height_m"),
            RateHz = table.Number("rate_hz") ?? defaults.RateHz,
            Smooth = table.Boolean("smooth") ?? defaults.Smooth,
            Synchronized = table.Boolean("synchronized") ?? defaults.Synchronized,
            Uplink = scenario.Packets.Uplink,
            Start = table.Point("start"),
            Best = table.Integer("best"),
        };
        _ = new PacketSimulator(scenario);
        options.Validate(scenario.Site);

        // A range always has a time, and so its truth is on the host's clock.
        return new(twoWay ? scenario with { Packets = scenario.Packets with { HostTime = true } } : scenario, options, twoWay);
    }

    public override double Cost() => SamplesPerReception * new PacketSimulator(Scenario).DurationSeconds * Scenario.RateHz
        * Scenario.Site.Anchors.Count * (Scenario.Site.Anchors.Count + Scenario.Agents.Count);

    protected override Trial[] Run(Scenario scenario, IReadOnlyList<Experiment> variants, CancellationToken cancel) =>
        [.. variants.Cast<TrackExperiment>().Select(variant => variant.Run(scenario, cancel))];

    private Trial Run(Scenario scenario, CancellationToken cancel)
    {
        var simulator = new PacketSimulator(scenario);
        var locator = new Locator(scenario.Site, Options);
        var recorder = new TrackRecorder(scenario, locator);
        var fixes = new List<Fix>();
        locator.FixReady += fixes.Add;
        foreach (var range in TwoWay ? simulator.Ranges(cancel) : [])
        {
            locator.Push(range);
        }

        foreach (var (_, reception) in TwoWay ? [] : simulator.TimedReceptions(cancel))
        {
            locator.Push(reception);
        }

        locator.Complete();
        var trial = new Trial();
        var truth = simulator.Truth().ToLookup(position => position.Agent);
        var tracks = fixes.ToLookup(fix => fix.Agent);
        foreach (var agent in scenario.Agents)
        {
            double start = Math.Max(Scoring.WarmUpSeconds, agent.StartSeconds), step = 1 / Options.RateHz;
            trial.ObserveTrack(Scoring.Between(tracks[agent.Id], new(truth[agent.Id]), start, simulator.DurationSeconds, step));
        }

        trial.Errors = trial.PositionErrors.Count(double.IsInfinity);
        trial.Traces.AddRange(recorder.Traces(tracks[scenario.Agents[0].Id], [.. truth[scenario.Agents[0].Id]]));
        return trial;
    }
}
