namespace PulseFix.Live.Mqtt;

/// <summary>A broker and a topic: <c>mqtt://[USER[:PASSWORD]@]HOST[:PORT]/TOPIC</c>, or <c>mqtts://</c> for TLS.</summary>
internal sealed class BrokerAddress
{
    private const int PlainPort = 1883, TlsPort = 8883;

    private readonly Uri broker;

    private BrokerAddress(Uri broker, string topic, string? password)
    {
        this.broker = broker;
        Topic = topic;
        string[] login = [.. broker.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        User = login[0];
        Password = login is [_, var given] ? given : password;
    }

    public bool UsesTls => broker.Scheme == "mqtts";

    public string Host => broker.IdnHost;

    public int Port => broker.Port > 0 ? broker.Port : UsesTls ? TlsPort : PlainPort;

    /// <summary>Empty for none.</summary>
    public string User { get; }

    public string? Password { get; }

    /// <summary>As it was written. It may be empty.</summary>
    public string Topic { get; }

    public bool HasWildcard => !TopicFilters.IsLiteral(Topic);

    /// <param name="flag">The flag that gave it, for messages.</param>
    /// <param name="text">The address. A topic is no URL path, since # and ? are part of it, so it is split off first.</param>
    /// <param name="password">The password, unless the address has one.</param>
    public static BrokerAddress Parse(string flag, string text, string? password)
    {
        string[] parts = text.Split('/', 4);
        string topic = parts.ElementAtOrDefault(3) ?? "";
        if (parts is not ["mqtt:" or "mqtts:", "", var authority, ..]
            || !Uri.TryCreate($"{parts[0]}//{authority}", UriKind.Absolute, out var broker)
            || broker is not { Host.Length: > 0, Fragment: "" })
        {
            // The text is not repeated, since it may hold a password.
            throw new InputException($"{flag} takes a broker as mqtt://HOST:PORT/TOPIC, with USER@ before the host if it needs a login");
        }

        TopicFilters.RequireFit(flag, topic);
        return new(broker, topic, password);
    }

    /// <summary>The address without its login.</summary>
    public override string ToString() => $"{broker.Scheme}://{broker.Host}:{Port}/{Topic}";
}
