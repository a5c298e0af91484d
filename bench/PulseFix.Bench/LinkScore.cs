using PulseFix.Evaluation;
using PulseFix.Receiver;
using PulseFix.Simulation;
using PulseFix.Studies.Experiments;

namespace PulseFix.Bench;

/// <summary>
/// What the default receiver made of some simulated runs, against their truth. A lost frame counts as half its bits wrong.
/// </summary>
internal sealed class LinkScore
{
    private readonly List<double> driftErrors = [];
    private readonly List<double> rangeErrors = [];
    private readonly List<double> positionErrors = [];
    private long sent, lost, invented, bits, delivered, corrupt, covered;
    private double bitErrors;

    public void Add(Scenario scenario)
    {
        var simulator = new SampleSimulator(scenario);
        var run = ReceiverRun.Of(scenario.Site, simulator, new ReceiverOptions(), CancellationToken.None);
        invented += run.Frames.Count;
        foreach (var frame in simulator.Frames())
        {
            Add(frame, run.Match(frame));
        }

        // Beacons need a few bursts to tie the clocks, so their first second is left out, as it is for logs.
        double from = scenario.Site.Waveform.Frame == FrameFormat.Beacon ? Scoring.WarmUpSeconds : 0;
        foreach (var truth in simulator.Truth().Where(truth => truth.TimeSeconds >= from))
        {
            var fix = run.Fixes.Find(fix => Math.Abs(fix.TimeSeconds - truth.TimeSeconds) < 0.5 / scenario.RateHz);
            positionErrors.Add(fix.Position?.DistanceTo(truth.Position) ?? double.PositiveInfinity);
            covered += (fix.Position - truth.Position)?.HorizontalLength <= fix.Radius95Metres ? 1 : 0;
        }
    }

    public IEnumerable<string> Describe()
    {
        var (ranges, positions) = (new ErrorDistribution(rangeErrors), new ErrorDistribution(positionErrors));
        string rate = bitErrors > 0 ? $"{bitErrors / bits:0.00e0}" : $"under {3.0 / bits:0.0e0} at 95 %";
        yield return $"frames    {sent} sent, {lost} lost, {invented} invented"
            + (delivered > 0 ? $"; {delivered} messages delivered, {corrupt} corrupt" : "");
        if (lost == sent)
        {
            yield break;
        }

        yield return $"bits      {bitErrors} wrong of {bits}, BER {rate}";
        yield return $"drift     RMSE {new ErrorDistribution(driftErrors).Rmse:0.0000} ppm";
        yield return $"arrival   median {ranges.Median:0.0000} m, p90 {ranges.P90:0.0000} m, p99 {ranges.Percentile(99):0.0000} m";
        yield return $"3-D fix   median {positions.Median:0.0000} m, p90 {positions.P90:0.0000} m, RMSE {positions.Rmse:0.0000} m, "
            + $"worst {positionErrors.Max():0.0000} m; {positionErrors.Count(double.IsFinite)} of {positionErrors.Count} found, "
            + $"{covered} within their radius";
    }

    private void Add(Frame frame, Frame? received)
    {
        (sent, bits) = (sent + 1, bits + frame.Bits.Length);
        if (received is null)
        {
            (lost, bitErrors) = (lost + 1, bitErrors + (frame.Bits.Length / 2.0));
            return;
        }

        invented--;
        bitErrors += frame.Bits.Zip(received.Bits).Count(pair => pair.First != pair.Second);
        driftErrors.Add(Math.Abs(received.DriftPpm - frame.DriftPpm));
        rangeErrors.Add(Math.Abs(received.ArrivalSeconds - frame.ArrivalSeconds) * Physics.SpeedOfLight);
        bool intact = received.Data.Span.SequenceEqual(frame.Data.Span);
        delivered += received.CrcOk is true && intact ? 1 : 0;
        corrupt += received.CrcOk is true && !intact ? 1 : 0;
    }
}
