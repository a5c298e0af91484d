using System.Buffers;
using PulseFix.Formats;
using PulseFix.Receiver.Paper;
using PulseFix.Simulation;
using PulseFix.Studies.Metrics;
using PulseFix.Theory;
using PulseFix.Waveform;

namespace PulseFix.Studies.Experiments;

/// <summary>
/// The paper receiver's own filter, noise estimate and delimiter test, applied once, at the very time at which a delimiter arrives.
/// That is the event which the closed form describes. A blind search looks many times, so it has another false-alarm rate.
/// </summary>
internal sealed record DelimiterExperiment(Scenario Scenario, double FalseAlarmProbability, int MissesAllowed) : Experiment(Scenario)
{
    /// <summary>Past this, a double no longer tells the tail's probabilities apart.</summary>
    private const double RarestFalseAlarm = 1e-300;

    /// <summary>Small, so that little is simulated after the delimiter's end.</summary>
    private const int BlockSize = 8192;

    public static DelimiterExperiment Read(Scenario scenario, TomlTable table)
    {
        table.AllowOnly("false_alarm", "misses_allowed");
        double falseAlarm = table.Number("false_alarm") ?? Cfar.DefaultFalseAlarmProbability;
        int misses = table.Integer("misses_allowed") ?? SfdDetector.PapersMisses(scenario.Site.Waveform);
        Bounds.Require(falseAlarm, "false_alarm", RarestFalseAlarm, 0.5);
        Bounds.Require(misses, "misses_allowed", 0, scenario.Site.Waveform.Sfd.Length - 1);
        _ = new SampleGrid(scenario.Site, new SampleSimulator(scenario).SampleRateHz);
        return new(scenario, falseAlarm, misses);
    }

    public override double Cost() => Scenario.Site.Anchors.Count
        * ((Scenario.LeadSeconds * Scenario.SampleRateHz) + new SampleGrid(Scenario.Site, Scenario.SampleRateHz).History);

    protected override Trial[] Run(Scenario scenario, IReadOnlyList<Experiment> variants, CancellationToken cancel)
    {
        var simulator = new SampleSimulator(scenario);
        var site = scenario.Site;
        var arrivals = simulator.Bursts().First().Arrivals;
        var grid = new SampleGrid(site, scenario.SampleRateHz);
        float[] storage = ArrayPool<float>.Shared.Rent(FilteredSamples.StorageFor(grid.History));
        Trial[] trials = [.. variants.Select(_ => new Trial())];
        foreach (var arrival in arrivals)
        {
            var detector = new SfdDetector(grid, HopCodes.For(site, arrival.Link.Sender.Number), driftPpm: 0);
            double time = (arrival.Frame.ArrivalSeconds * scenario.SampleRateHz) + grid.Place(0, grid.SfdBit(0));
            long index = (long)Math.Round(time);
            var filtered = new FilteredSamples(new Pulse(site.Waveform).Taps(scenario.SampleRateHz, time - index), grid.History, storage);
            double noiseSigma = Listen(simulator, filtered, index, detector.Reach, cancel);
            foreach (var (variant, trial) in variants.Cast<DelimiterExperiment>().Zip(trials))
            {
                double threshold = Cfar.For(noiseSigma, site.Waveform.Repetitions, variant.FalseAlarmProbability).Threshold;
                bool found = detector.Test(filtered, index, threshold, variant.MissesAllowed) is not null;
                variant.Score(trial, found, arrival.EbN0Db, interferers: arrivals.Count - 1);
            }
        }

        ArrayPool<float>.Shared.Return(storage);
        return trials;
    }

    /// <summary>Filters the capture to the end of a delimiter, and gives the noise up to the block in which that begins.</summary>
    private static double Listen(SampleSimulator simulator, FilteredSamples filtered, long index, int reach, CancellationToken cancel)
    {
        double? noiseSigma = null;
        foreach (var block in simulator.Blocks(BlockSize).TakeWhile(_ => filtered.End <= index + reach))
        {
            cancel.ThrowIfCancellationRequested();
            filtered.Append(block.Samples.Span);
            noiseSigma ??= filtered.End > index ? Cfar.NoiseSigmaOf(filtered) : null;
        }

        return noiseSigma!.Value;
    }

    private void Score(Trial trial, bool found, double ebN0Db, int interferers)
    {
        var theory = new Detection(Scenario.Site.Waveform, ebN0Db, FalseAlarmProbability) { Interferers = interferers };
        trial.Errors += found ? 0 : 1;
        trial.Count(Metric.Detection, found ? 1 : 0);
        trial.Observe(Metric.DetectionTheory, theory.SfdProbability(MissesAllowed, Scenario.SfdFirstShare));
    }
}
