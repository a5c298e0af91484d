using System.CommandLine;
using PulseFix.Formats;
using PulseFix.Positioning;
using PulseFix.Receiver;

namespace PulseFix.Cli.Commands;

/// <summary><c>receive</c>: samples in, frames and fixes out.</summary>
internal sealed class ReceiveCommand : Verb
{
    private readonly Argument<string> capture = new("CAPTURE")
    {
        Description = "Real samples: a SigMF recording or archive, an oscilloscope's export, or bare samples.",
    };

    private readonly Option<string> site = CommonOptions.Site(required: true);
    private readonly Option<string> output = CommonOptions.OutputFolder();

    private readonly Option<string> method = new Option<string>("--method")
    {
        Description = "The receiver: the best that there is, or the paper's.",
        DefaultValueFactory = _ => "tracking",
    }.AcceptOnlyFromAmong("tracking", "paper");

    private readonly Option<string> rule = new Option<string>("--rule")
    {
        Description = "How the paper's receiver chooses a symbol. The default is most_confident.",
    }.AcceptOnlyFromAmong("most_confident", "strongest");

    private readonly Option<double?> threshold = CommonOptions.Number(
        "--threshold", "C", "The confidence that a symbol needs to be used for timing. The default is the method's own.", min: 0, max: 1);

    private readonly Option<double?> height = CommonOptions.Height();
    private readonly Option<bool> wide = CommonOptions.Wide();
    private readonly Option<bool> framesOnly = new("--frames-only") { Description = "Write no fixes. Any number of anchors will do." };
    private readonly CaptureFlags captureFlags;

    public ReceiveCommand()
        : base(
            "receive",
            "Decode a capture into frames.jsonl, and locate its agent in fixes.csv.",
            "pulsefix receive run/capture.sigmf-meta --site run/site.toml -o run",
            "pulsefix receive samples.f32 --sample-rate 10e9 --datatype rf32_le --site site.toml -o run --height 1",
            "pulsefix receive run/capture.sigmf-meta --site run/site.toml -o paper --method paper --threshold 0.96")
    {
        Add(capture);
        Add(site);
        Add(output);
        Add(method);
        Add(rule);
        Add(threshold);
        Add(height);
        Add(wide);
        Add(framesOnly);
        captureFlags = new(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancel)
    {
        string capturePath = parsed.GetRequiredValue(capture);
        string sitePath = parsed.GetRequiredValue(site);
        bool wantsFixes = !parsed.GetValue(framesOnly);
        var options = new ReceiverOptions
        {
            Method = Enum.Parse<ReceiverMethod>(parsed.GetRequiredValue(method), ignoreCase: true),
            Threshold = parsed.GetValue(threshold),
            Rule = parsed.GetValue(rule) == "strongest" ? SymbolRule.Strongest : SymbolRule.MostConfident,
            HeightMetres = parsed.GetValue(height),
        };
        InputException.Require(
            options.Method == ReceiverMethod.Paper || parsed.GetValue(rule) is null,
            "only the paper's receiver has a rule; add --method paper, or drop --rule");
        var layout = SiteFile.Read(sitePath, terminal.Warn);
        int count = layout.Anchors.Count;
        if (wantsFixes && LocatorOptions.TooFewAnchors(count, $"the site has {count}", options.HeightMetres) is { } complaint)
        {
            throw new InputException($"{complaint}; --frames-only decodes the data alone", sitePath);
        }

        using var reader = CaptureReader.Open(capturePath, captureFlags.Options(parsed));
        reader.Notices.ToList().ForEach(terminal.Warn);
        var receiver = InputException.Blaming(capturePath, () => new SampleReceiver(layout, reader.SampleRateHz, options));

        using var folder = PendingFolder.Create(parsed.GetRequiredValue(output), [sitePath, .. reader.Files]);
        var frames = new FrameWriter(folder.CreateText("frames.jsonl"));
        var fixes = wantsFixes ? new FixCsvWriter(folder.CreateText("fixes.csv")) { IsWide = parsed.GetValue(wide) } : null;
        var summary = new ReceiveSummary();
        receiver.FrameReceived += frames.Write;
        receiver.FrameReceived += summary.Add;
        receiver.NoticeRaised += terminal.Warn;
        if (fixes is not null)
        {
            receiver.FixReady += fix => fixes.Write(fix);
            receiver.FixReady += summary.Add;
        }

        terminal.WithProgress("Receiving", progress => reader.ReadTo(receiver.Push, receiver.StartBurst, progress, cancel));
        receiver.Complete();
        fixes?.Complete();
        folder.Commit();
        terminal.Error.WriteLine(summary.Describe(wantsFixes));
    }
}
