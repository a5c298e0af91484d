using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using PulseFix.Live.Diagnostics;

namespace PulseFix.Live.Mqtt;

/// <summary>Keeps a client connected to a broker, through restarts and stalls of either the broker or the network.</summary>
internal sealed class BrokerSession(BrokerAddress address, Connection connection)
{
    /// <summary>A broker that does not answer within this long is given up.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The library pings only while it has nothing to send, and nothing that is published gets an answer. So a frozen broker shows only to
    /// pings of our own.
    /// </summary>
    private static readonly TimeSpan PingPause = TimeSpan.FromSeconds(3);

    /// <summary>Runs <paramref name="work"/> on each new connection, until it returns or <paramref name="stop"/> fires.</summary>
    /// <param name="work">Uses the client. Its token also fires when the connection drops.</param>
    /// <param name="stop">Ends the session.</param>
    public async Task RunAsync(Func<IMqttClient, CancellationToken, Task> work, CancellationToken stop)
    {
        while (await TryAsync(work, stop) is { } problem && !stop.IsCancellationRequested)
        {
            connection.Failed(problem);
            await Task.Delay(Connection.RetryPause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Makes one connection. Gives what broke it, or null if the work came to its end.</summary>
    private async Task<string?> TryAsync(Func<IMqttClient, CancellationToken, Task> work, CancellationToken stop)
    {
        using var dropped = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var client = new MqttClientFactory().CreateMqttClient();
        try
        {
            var answer = await client.ConnectAsync(Options(), stop).WaitAsync(2 * Patience, stop);
            if (answer.ResultCode != MqttClientConnectResultCode.Success)
            {
                return $"the broker refuses the connection: {answer.ResultCode}";
            }

            client.DisconnectedAsync += _ => dropped.CancelAsync();
            if (!client.IsConnected)
            {
                return "the broker closed the connection";
            }

            using var done = CancellationTokenSource.CreateLinkedTokenSource(dropped.Token);
            var working = work(client, done.Token);
            var first = await Task.WhenAny(working, PingAsync(client, done.Token));
            await done.CancelAsync();

            // The next connection's work must not run beside this one's.
            await Task.WhenAny(working, Task.Delay(Patience, CancellationToken.None));
            await first;
            await client.DisconnectAsync(cancellationToken: dropped.Token);
            return null;
        }
        catch (Exception failure) when (failure is OperationCanceledException or TimeoutException or MqttCommunicationTimedOutException)
        {
            return "the broker has gone, or does not answer";
        }
        catch (Exception failure) when (failure.GetBaseException() is AuthenticationException)
        {
            return "TLS failed; the broker's certificate must be for this host name, and trusted by this system";
        }
        catch (Exception failure) when (failure is MqttCommunicationException or MqttProtocolViolationException or IOException)
        {
            return failure.GetBaseException().Message.TrimEnd('.');
        }
    }

    /// <summary>It ends only by failing.</summary>
    private static async Task PingAsync(IMqttClient client, CancellationToken cancel)
    {
        while (true)
        {
            await Task.Delay(PingPause, cancel);
            await client.PingAsync(cancel).WaitAsync(Patience, cancel);
        }
    }

    /// <summary>MQTT 3.1.1, which every broker speaks, in a clean session: what was sent during an outage is of no use after it.</summary>
    private MqttClientOptions Options()
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(address.Host, address.Port)
            // A site's own certificate authority seldom publishes revocations, so they are not asked for, as in HttpClient.
            .WithTlsOptions(tls => tls.UseTls(address.UsesTls).WithTargetHost(address.Host).WithRevocationMode(X509RevocationMode.NoCheck))
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"pulsefix{Random.Shared.GetHexString(12)}")
            .WithCleanSession()
            .WithKeepAlivePeriod(Patience)
            .WithTimeout(Patience);
        return (address.User == "" ? options : options.WithCredentials(address.User, address.Password)).Build();
    }
}
