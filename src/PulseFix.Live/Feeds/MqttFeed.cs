using MQTTnet;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Mqtt;

namespace PulseFix.Live.Feeds;

/// <summary>The messages of some topics of one broker, which may have wildcards.</summary>
internal sealed class MqttFeed : MessageFeed
{
    private readonly BrokerAddress address;
    private readonly string[] topics;

    public MqttFeed(BrokerAddress address, IReadOnlyList<string> furtherTopics, FeedContext context)
        : base(context)
    {
        InputException.Require(
            TopicFilters.IsValid(address.Topic),
            "--input needs a topic, as in mqtt://HOST:1883/uwb/rows; + may stand for a whole level, and # for the last ones");
        TopicFilters.RequireFurther(address.Topic, furtherTopics);
        this.address = address;
        topics = [address.Topic, .. furtherTopics];
        Connection = new(address.ToString(), context.Warn);
    }

    public override string Name => string.Join(", ", topics.Skip(1).Prepend(address.ToString()));

    public override Connection Connection { get; }

    protected override Task ReceiveAsync(CancellationToken stop) => new BrokerSession(address, Connection).RunAsync(ListenAsync, stop);

    private async Task ListenAsync(IMqttClient client, CancellationToken cancel)
    {
        client.ApplicationMessageReceivedAsync += received =>
        {
            // A retained message is the broker's memory of some earlier time.
            if (!received.ApplicationMessage.Retain)
            {
                Accept(received.ApplicationMessage.Payload);
            }

            return Task.CompletedTask;
        };
        foreach (string topic in topics)
        {
            var answer = await client.SubscribeAsync(topic, cancellationToken: cancel);
            if (answer.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2))
            {
                throw new IOException($"the broker refuses the subscription to {topic}");
            }
        }

        Connection.Opened();
        await Task.Delay(Timeout.Infinite, cancel);
    }
}
