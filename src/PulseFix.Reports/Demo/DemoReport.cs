using System.Text;
using PulseFix.Formats;
using PulseFix.Reports.Pages;
using PulseFix.Waveform;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Demo;

/// <summary>The demo's results beside the truth, for the terminal and as a page.</summary>
internal sealed class DemoReport(DemoRun run)
{
    public string Setting =>
        $"Simulated: {run.Sent.Count} anchors, Eb/N0 of {Number(run.Scenario.Channel.EbN0Db, 0)} dB, "
        + $"{Number(run.Samples.Length / 1e6, 1)} million samples at {Number(run.Scenario.SampleRateHz / 1e9, 0)} GS/s.";

    public ReportTable Messages() => new(
        ["anchor", "decoded text", "bit errors", "drift (ppm)", "true drift (ppm)", "confidence"],
        [.. run.Sent.Select(sent => MessageRow(sent, Heard(run.Tracking, sent)))]);

    public ReportTable Positions() => new(
        ["receiver", "position (m)", "horizontal error", "95 % radius", "height error", "status", "bit errors"],
        [PositionRow(run.Tracking), PositionRow(run.Paper), ["(truth)", run.Truth.ToString(), "", "", "", "", ""]]);

    public HtmlPage Page()
    {
        var charts = new DemoCharts(run);
        return new HtmlPage("PulseFix demo")
            .Banner(Setting)
            .Paragraph("The anchors send at the same instant, each on a clock that drifts. The agent is given only its samples and the "
                + "anchors' positions. It decodes their text, measures their drifts, and locates itself from the same pulses.")
            .Table(Messages())
            .Table(Positions())
            .Heading("Waveform")
            .Figure(charts.Samples(), "The first symbol of every frame. Each anchor sends three pulses, placed by its own hop code.")
            .Figure(charts.Filtered(), "The matched filter lifts the pulses out of the noise. Markers show when they truly arrived.")
            .Heading("Confidence")
            .Figure(charts.Confidence(run.Tracking), "This receiver predicts each pulse from the drift, and subtracts the other anchors.")
            .Figure(charts.Confidence(run.Paper), "This one times each symbol from the last one that it trusted.")
            .Heading("Drift")
            .Figure(charts.Drift(), "Symbols arrive later and later on the agent's clock. The slope is the drift.")
            .Figure(charts.TimingErrors(), "The paper's receiver times a symbol to a whole sample, and does not cancel collisions.")
            .Heading("Position")
            .Figure(charts.Map())
            .Figure(charts.CloseUp());
    }

    private static Frame? Heard(DemoReception reception, Frame sent) =>
        reception.Frames.FirstOrDefault(frame => frame.Anchor == sent.Anchor);

    private static string Millimetres(double? metres) => Number(1e3 * metres, 1, " mm");

    private static int BitErrors(Frame sent, Frame heard) => sent.Bits.Zip(heard.Bits).Count(pair => pair.First != pair.Second);

    private static string[] MessageRow(Frame sent, Frame? heard) =>
    [
        sent.Anchor,
        heard is null ? "(lost)" : Encoding.UTF8.GetString(BitText.ToBytes(heard.Bits)).TrimEnd('\0'),
        Number(heard is null ? null : BitErrors(sent, heard), 0),
        Number(heard?.DriftPpm, 3),
        Number(sent.DriftPpm, 3),
        Number(heard?.Confidence, 2),
    ];

    private string[] PositionRow(DemoReception reception)
    {
        var fix = reception.Fixes is [.., var last] ? last : default;
        int[] errors = [.. run.Sent.Join(reception.Frames, sent => sent.Anchor, heard => heard.Anchor, BitErrors)];
        return
        [
            reception.Method,
            fix.Position?.ToString() ?? "-",
            Millimetres((fix.Position - run.Truth)?.HorizontalLength),
            Millimetres(fix.Radius95Metres),
            Millimetres((fix.Position - run.Truth)?.Z),
            FixText.WordFor(fix.Status),
            $"{Count(errors.Sum())} of {Count(errors.Length * run.Scenario.Site.Waveform.PayloadBits)}",
        ];
    }
}
