using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using PulseFix.Formats;
using PulseFix.Live.Mavlink;
using PulseFix.Live.Outlets;

namespace PulseFix.Live.Tests.Outlets;

/// <summary>The test plays the autopilot, and npm's node-mavlink decodes what it got.</summary>
public sealed class MavlinkTests : IDisposable
{
    private const string Position = "VISION_POSITION_ESTIMATE";

    /// <summary>The heartbeat of an armed quadrotor with the system id 1, as node-mavlink writes it.</summary>
    private static readonly byte[] ArmedHeartbeat = Convert.FromHexString("FD090000050101000000000000000203810403ED40");

    private readonly ScratchFolder folder = new();
    private readonly UdpClient autopilot = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly ConcurrentQueue<byte[]> frames = new();

    public MavlinkTests() => _ = Task.Run(async () =>
    {
        while (true)
        {
            frames.Enqueue((await autopilot.ReceiveAsync()).Buffer);
        }
    });

    private string Address => $"udp://{autopilot.Client.LocalEndPoint}";

    public void Dispose()
    {
        autopilot.Dispose();
        folder.Dispose();
    }

    [SkippableFact]
    public async Task Positions_come_at_30_hz_north_east_and_down_with_a_heartbeat_and_the_origin()
    {
        Needs.Reader("mavlink");
        await using var served = await Served.StartUdpAsync(
            folder, "--mavlink", Address, "--mavlink-system", "7", "--follow", "rover", "-o", folder["fixes.csv"], "--wide");
        served.Play(Hall.WithAgents("other", "rover"));
        await Wait.ForAsync("three seconds of positions", () => frames.Count > 90);
        await served.StopAsync();

        var messages = Decode(frames);
        var fixes = FixFile.Read(folder["fixes.csv"]).ToLookup(fix => fix.Agent);
        Assert.Equal(3, fixes["rover"].Count() / (double)fixes["other"].Count(), 0.2);
        Assert.All(messages, message => Assert.Equal((7, 197), ((int)message["system"]!, (int)message["component"]!)));
        Assert.All(messages[Position], message =>
        {
            // The hall's Y axis bears 30 degrees.
            double north = (double)message["x"]!, east = (double)message["y"]!, cos = Math.Sqrt(3) / 2;
            var seen = new Point((east * cos) - (north / 2), (east / 2) + (north * cos), -(double)message["z"]!);
            var fix = Assert.Single(fixes["rover"], fix => fix.Position?.DistanceTo(seen) < 0.001);
            var covariance = message["covariance"]!;
            Assert.Equal(FixStatus.Ok, fix.Status);
            Assert.Equal(fix.Radius95Metres!.Value, Math.Sqrt(-Math.Log(0.05) * ((double)covariance[0]! + (double)covariance[6]!)), 0.001);
            Assert.Equal(fix.Vertical95Metres!.Value, 1.96 * Math.Sqrt((double)covariance[11]!), 0.001);
            Assert.All([message["roll"], message["pitch"], message["yaw"]], Assert.Null);
        });
        double[] steps = [.. messages[Position].Zip(messages[Position].Skip(1), (a, b) => (double)b["usec"]! - (double)a["usec"]!).Order()];
        Assert.Equal(1e6 / 30, steps[steps.Length / 2], 10.0);
        var origin = messages["SET_GPS_GLOBAL_ORIGIN"].First();
        string[] keys = ["latitude", "longitude", "altitude", "targetSystem"];
        Assert.Equal([-338_568_000, 1_512_153_000, 2_900, 7], keys.Select(key => (int)origin[key]!));
        Assert.All(messages["HEARTBEAT"], heartbeat => Assert.Equal((18, 8), ((int)heartbeat["type"]!, (int)heartbeat["autopilot"]!)));
        Assert.NotEmpty(messages["HEARTBEAT"]);
    }

    [SkippableFact]
    public async Task Only_ok_fixes_are_sent_and_a_jump_steps_the_reset_counter()
    {
        Needs.Reader("mavlink");
        (FixStatus Status, double X)[] track =
        [
            (FixStatus.Ok, 1), (FixStatus.Coasting, 1), (FixStatus.Ok, 1.05), (FixStatus.Ambiguous, 4), (FixStatus.PoorGeometry, 4),
            (FixStatus.Ok, 4), (FixStatus.Ok, 4.05),
        ];
        await using (var outlet = new MavlinkOutlet(Address, 1, Hall.Site, _ => { }))
        {
            foreach (var (step, (status, x)) in track.Index())
            {
                outlet.Publish(new(step / 45.0, "rover", new(x, 0, x), 0.1, 1, 8, status) { Vertical95Metres = 0.2 });
            }
        }

        await Wait.ForAsync("the frames", () => frames.Count(frame => frame[7] == 102) == 4);

        Assert.Equal(
            [(-1, 0), (-1.05, 0), (-4, 1), (-4.05, 1)],
            Decode(frames)[Position].Select(message => (Math.Round((double)message["z"]!, 3), (int)message["resetCounter"]!)));
    }

    [SkippableFact]
    public async Task A_serial_port_that_comes_late_gets_the_same_messages()
    {
        Needs.Reader("mavlink");
        await using var served = await Served.StartUdpAsync(folder, "--mavlink", $"serial://{folder["autopilot"]}?baud=921600");
        served.Play(Hall.Still);
        await served.UntilOutputAsync("mavlink", output => (string?)output["problem"] == "there is no such device");
        using var port = new PseudoTerminal(folder["autopilot"]);
        await served.UntilOutputAsync("mavlink", output => (int)output["connections"]! == 1);

        var messages = Decode([await port.ReadBytesAsync(8000)]);

        Assert.InRange(messages[Position].Count(), 40, 64);
        Assert.NotEmpty(messages["HEARTBEAT"]);
        Assert.NotEmpty(messages["SET_GPS_GLOBAL_ORIGIN"]);
    }

    [Fact]
    public void An_armed_vehicle_is_known_by_its_heartbeat_and_by_no_damaged_one()
    {
        Assert.True(new MavlinkFrames(1).IsArmed([0xFD, 0xFE, .. ArmedHeartbeat, 0xFD]));
        Assert.Null(new MavlinkFrames(2).IsArmed(ArmedHeartbeat));
        Assert.All(Enumerable.Range(0, ArmedHeartbeat.Length), at =>
        {
            byte[] damaged = [.. ArmedHeartbeat];
            damaged[at] ^= 0x10;
            Assert.Null(new MavlinkFrames(1).IsArmed(damaged));
            Assert.Null(new MavlinkFrames(1).IsArmed(ArmedHeartbeat.AsSpan(0, at)));
        });
    }

    [Theory]
    [InlineData("tcp://127.0.0.1:5760", "udp://HOST:PORT or serial://DEVICE")]
    [InlineData("udp://127.0.0.1:0", "its address and port")]
    [InlineData("serial://", "serial:///dev/ttyACM0")]
    public async Task A_wrong_address_is_refused(string address, string remedy)
    {
        var (code, _, error) = await Served.RunAsync("serve", "--listen", "0", "--mavlink", address);

        Assert.Equal(1, code);
        Assert.Contains(remedy, error, StringComparison.Ordinal);
    }

    private Messages Decode(IEnumerable<byte[]> received)
    {
        File.WriteAllBytes(folder["frames.bin"], [.. received.SelectMany(frame => frame)]);
        return new(Outside.Read("mavlink", folder["frames.bin"]));
    }

    private sealed class Messages(JsonNode[] all) : List<JsonNode>(all)
    {
        public IEnumerable<JsonNode> this[string name] => this.Where(message => (string?)message["name"] == name);
    }
}
