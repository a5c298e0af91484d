using System.Buffers;
using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using MQTTnet;
using PulseFix.Bench;

namespace PulseFix.Live.Tests;

/// <summary>A real broker on a port of loopback, which can be stopped and started again, with a client of the test's own.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly string program = Needs.Program("mosquitto");
    private readonly int port = OutletRig.FreePort();
    private readonly string configuration;
    private Child? broker;
    private IMqttClient? client;

    public Mosquitto(ScratchFolder folder, bool allowsAnonymous = true) => configuration = folder.Write(
        "mosquitto.conf", $"listener {port} 127.0.0.1\nallow_anonymous {(allowsAnonymous ? "true" : "false")}\npersistence false\n");

    public string Address => $"127.0.0.1:{port}";

    /// <summary>What has been published below <c>fixes/</c> since the broker last started.</summary>
    public ConcurrentQueue<(string Topic, JsonNode Fix)> Fixes { get; } = new();

    public async Task StartAsync()
    {
        broker = new(new(program, ["-c", configuration]));
        (await Child.ConnectAsync(port)).Dispose();
    }

    /// <summary>Starts the broker, and subscribes to the fixes.</summary>
    public async Task StartWatchedAsync()
    {
        await StartAsync();
        Fixes.Clear();
        client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += received =>
        {
            Fixes.Enqueue((received.ApplicationMessage.Topic, JsonNode.Parse(received.ApplicationMessage.Payload.ToArray())!));
            return Task.CompletedTask;
        };
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).Build());
        await client.SubscribeAsync("fixes/#");
    }

    public Task PublishAsync(string topic, string payload) => client!.PublishStringAsync(topic, payload);

    /// <summary>Leaves its connections open, and has it read none of them.</summary>
    public void Freeze() => broker!.Signal("STOP");

    public void Thaw() => broker!.Signal("CONT");

    public void Kill()
    {
        client?.Dispose();
        broker?.Dispose();
        (client, broker) = (null, null);
    }

    public void Dispose() => Kill();
}
