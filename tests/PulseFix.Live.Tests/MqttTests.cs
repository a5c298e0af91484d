using PulseFix.Live.Mqtt;
using PulseFix.Live.Outlets;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Tests;

public sealed class MqttTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task Rows_come_in_and_fixes_go_out_before_and_after_the_broker_restarts()
    {
        using var broker = new Mosquitto(folder);
        await using var served = await Served.StartAsync(
            "--site", Hall.WriteSite(folder), "--input", $"mqtt://{broker.Address}/rows/#", "--mqtt", $"mqtt://{broker.Address}/fixes");

        foreach (var run in (Hall.Still with { DurationSeconds = 6 }).Rows().GroupBy(row => row.TimeSeconds > 3))
        {
            await served.UntilFeedIsAsync("disconnected");
            await served.UntilOutputAsync("mqtt", output => output["problem"] is not null);
            await broker.StartWatchedAsync();
            await served.UntilAsync("/api/status", status => status["problem"] is null);
            await served.UntilOutputAsync("mqtt", output => (int)output["connections"]! == 1);

            foreach (var chunk in run.Chunk(100))
            {
                await broker.PublishAsync("rows/gateway-1", chunk.Csv());
            }

            double? fresh = run.First().TimeSeconds + 2;
            await Wait.ForAsync("a fresh fix", () => broker.Fixes.Any(message =>
                message.Topic == "fixes/rover" && message.Fix.IsAt(Hall.RoverAt) && (double)message.Fix["time_s"]! > fresh));
            broker.Kill();
        }
    }

    [SkippableFact]
    public async Task A_message_past_the_limit_is_counted_as_lost_and_the_next_is_read()
    {
        using var broker = new Mosquitto(folder);
        await using var served = await Served.StartAsync("--site", Hall.WriteSite(folder), "--input", $"mqtt://{broker.Address}/rows");
        await served.UntilFeedIsAsync("disconnected");
        await broker.StartWatchedAsync();
        await served.UntilFeedIsAsync("waiting");

        await broker.PublishAsync("rows", new string('x', LiveLimits.MessageBytes + 1));
        await broker.PublishAsync("rows", Hall.Still.Rows()[..5].Csv());

        await served.UntilRowsAsync(5);
        Assert.Equal(1, (int)(await served.GetAsync("/api/status"))["lost_messages"]!);
    }

    [SkippableFact]
    public async Task Every_id_is_one_level_of_its_topic()
    {
        string[] ids = ["a/b", "+", "#", "$SYS", "a%2Fb", "Käfer 1", "\uFFFF", new('x', 128)];
        using var broker = new Mosquitto(folder);
        await broker.StartWatchedAsync();
        await using var served = await Served.StartUdpAsync(folder, "--mqtt", $"mqtt://{broker.Address}/fixes/");

        served.Play(Hall.WithAgents(ids));

        await Wait.ForAsync("every agent", () => broker.Fixes.DistinctBy(message => message.Topic).Count() == ids.Length);
        Assert.All(broker.Fixes.ToArray(), message =>
            Assert.Equal(["fixes", (string)message.Fix["agent"]!], message.Topic.Split('/').Select(Uri.UnescapeDataString)));
        Assert.DoesNotContain("not connected", served.Error, StringComparison.Ordinal);
        Assert.Equal("pulsefix/fixes/a%00b", MqttPublisher.TopicFor("", "a\0b"));
    }

    [SkippableFact]
    public async Task A_frozen_broker_costs_fixes_of_its_own_and_holds_up_neither_positioning_nor_the_stop()
    {
        using var broker = new Mosquitto(folder);
        await broker.StartAsync();
        await using var served = await Served.StartUdpAsync(folder, "--mqtt", $"mqtt://{broker.Address}/fixes", "--rate", "1000");
        await served.UntilOutputAsync("mqtt", output => (int)output["connections"]! == 1);

        broker.Freeze();
        await served.SendAsync(Flood.Rows);

        await served.UntilOutputAsync("mqtt", output => (long)output["dropped_fixes"]! > 0);
        await served.UntilAsync("/api/fixes", Flood.HasEnded);
        Assert.Equal(0, await served.StopAsync());
    }

    [SkippableFact]
    public async Task A_broker_that_freezes_under_a_light_load_is_noticed_and_used_again_when_it_thaws()
    {
        using var broker = new Mosquitto(folder);
        await broker.StartWatchedAsync();
        await using var served = await Served.StartUdpAsync(folder, "--mqtt", $"mqtt://{broker.Address}/fixes");
        served.Play(Hall.Still);
        await served.UntilOutputAsync("mqtt", output => (int)output["connections"]! == 1);

        broker.Freeze();
        await served.UntilOutputAsync("mqtt", output => (int)output["connections"]! == 0 && output["problem"] is not null);
        double frozenUntil = (double)(await served.GetAsync("/api/fixes"))[0]!["time_s"]!;
        broker.Thaw();

        await Wait.ForAsync("a fresh fix", () => broker.Fixes.Any(message => (double)message.Fix["time_s"]! > frozenUntil));
    }

    [SkippableFact]
    public async Task A_refused_login_is_named_and_its_password_is_not()
    {
        using var broker = new Mosquitto(folder, allowsAnonymous: false);
        await broker.StartAsync();
        await using var served = await Served.StartUdpAsync(folder, "--mqtt", $"mqtt://me:hunter2@{broker.Address}/fixes");

        await served.UntilOutputAsync("mqtt", output => (string?)output["problem"] == "the broker refuses the connection: NotAuthorized");

        Assert.DoesNotContain("hunter2", served.Error + await served.GetAsync("/api/status"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mqtt://broker/a/+/#", "broker", 1883, "", null, "a/+/#")]
    [InlineData("mqtts://me@broker/what?", "broker", 8883, "me", null, "what?")]
    [InlineData("mqtt://me:p%40ss@[::1]:1884", "::1", 1884, "me", "p@ss", "")]
    public void An_address_has_a_topic_in_which_no_character_is_special(
        string text, string host, int port, string user, string? password, string topic)
    {
        var address = BrokerAddress.Parse("--mqtt", text, password: null);

        Assert.Equal((host, port, user, password, topic), (address.Host, address.Port, address.User, address.Password, address.Topic));
    }
}
