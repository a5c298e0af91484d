using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace PulseFix.Live.Tests.Feeds;

public sealed partial class SerialFeedTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Device => folder["radio"];

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_real_sniffers_packets_place_its_tag(bool isBinary)
    {
        string anchors = Needs.Data("loco/anchors.csv");
        await using var served = await Served.StartAsync("--site", anchors, "--input", $"serial://{Device}", "--height", "0");
        var events = await served.ListenAsync();
        using var radio = await PlugInAsync(served);

        // The port is opened in the middle of a packet.
        await radio.WriteAsync([.. LocoPackets().SelectMany(packet => isBinary ? packet.Binary() : packet.Text()).Skip(7)]);

        await Wait.ForAsync("14 s of fixes", () => events.Any(fix => (double)fix["time_s"]! > 14 && (string?)fix["status"] == "ok"));
        var placed = events.Where(fix => (string?)fix["status"] == "ok").Select(fix => Hall.PositionIn(fix)!.Value).ToArray();
        double[] errors = [.. placed.Select(at => (at - new Point(2, 3, 0)).HorizontalLength).Order()];
        Assert.InRange(errors.Length, 120, 160);
        Assert.InRange(errors[errors.Length * 9 / 10], 0, 0.2);
    }

    [SkippableFact]
    public async Task An_unplugged_device_is_reopened_and_its_rows_go_on_under_the_old_header()
    {
        var rows = Hall.Still.Rows();
        string[] lines = rows.Csv().Split('\n');
        await using var served = await Served.StartAsync("--site", Hall.WriteSite(folder), "--input", $"serial://{Device}?baud=921600");
        var events = await served.ListenAsync();
        using (var radio = await PlugInAsync(served))
        {
            await radio.WriteAsync(Encoding.ASCII.GetBytes(string.Join('\n', lines[..11]) + "\n"));
            await served.UntilRowsAsync(10);
        }

        using var again = await PlugInAsync(served);
        await again.WriteAsync(Encoding.ASCII.GetBytes(string.Join('\n', lines[11..])));

        await served.UntilRowsAsync(rows.Length);
        await Wait.ForAsync("the rover's position", () => events.Any(fix => fix.IsAt(Hall.RoverAt)));
        Assert.Contains("the device has gone", served.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task A_sniffer_that_comes_back_in_text_mode_is_read_on()
    {
        Packet[] packets = [.. LocoPackets().Take(600)];
        string anchors = Needs.Data("loco/anchors.csv");
        await using var served = await Served.StartAsync("--site", anchors, "--input", $"serial://{Device}", "--height", "0");
        using (var radio = await PlugInAsync(served))
        {
            await radio.WriteAsync([.. packets[..200].SelectMany(packet => packet.Binary())]);
            await served.UntilRowsAsync(600);
        }

        using var again = await PlugInAsync(served);
        await again.WriteAsync([.. packets[200..].SelectMany(packet => packet.Text())]);

        // A packet gives its own row, and two or three that its sender overheard.
        await served.UntilRowsAsync(3 * packets.Length);
    }

    [SkippableFact]
    public async Task Bytes_that_hold_no_rows_get_a_warning_each_time_that_they_begin()
    {
        await using var served = await Served.StartAsync("--site", Hall.WriteSite(folder), "--input", $"serial://{Device}");
        using var radio = await PlugInAsync(served);
        for (int time = 1; time <= 2; time++)
        {
            await radio.WriteAsync(Encoding.ASCII.GetBytes(Hall.Still.Rows()[..10].Csv()));
            await served.UntilRowsAsync(10 * time);

            await Wait.ForAsync(
                "a warning",
                async () =>
                {
                    await radio.WriteAsync("# the radio is waking up\n"u8.ToArray());
                    return served.Error.Split("without a row").Length - 1;
                },
                warnings => warnings == time);
        }
    }

    /// <summary>The packets of the sniffer's host script, read here without the product's readers.</summary>
    private static IEnumerable<Packet> LocoPackets() =>
        Document().Matches(File.ReadAllText(Needs.Data("loco/sniffer.yaml"))).Select(match => new Packet(
            long.Parse(match.Groups["stamp"].Value, CultureInfo.InvariantCulture),
            byte.Parse(match.Groups["from"].Value, CultureInfo.InvariantCulture),
            Convert.FromBase64String(match.Groups["data"].Value)));

    [GeneratedRegex(@"(?ms)^data: !!binary \|(?<data>.*?)^from: (?<from>\d+).*?^ts: (?<stamp>\d+)")]
    private static partial Regex Document();

    private async Task<PseudoTerminal> PlugInAsync(Served served)
    {
        await served.UntilFeedIsAsync("disconnected");
        var radio = new PseudoTerminal(Device);
        await served.UntilAsync("/api/status", status => status["problem"] is null);
        return radio;
    }

    private sealed record Packet(long Stamp, byte From, byte[] Payload)
    {
        public byte[] Text() => Encoding.ASCII.GetBytes($"From {From:x2} to ff @{Stamp:x10}: {Convert.ToHexStringLower(Payload)}\r\n");

        public byte[] Binary() =>
            [0xBC, .. BitConverter.GetBytes(Stamp)[..5], From, 0xFF, (byte)Payload.Length, 0, .. Payload, (byte)Payload.Length, 0];
    }
}
