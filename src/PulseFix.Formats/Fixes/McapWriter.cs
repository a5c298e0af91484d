using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>
/// Writes a ROS 2 recording. Each agent has a topic of odometry and one of its status, and the anchors have a topic of markers. Odometry
/// has no field for a doubt, and a robot may act on it, so it holds only the fixes that are ok.
/// </summary>
internal sealed partial class McapWriter(Action<ReadOnlySpan<byte>> output, Site site, Action<Notice> onNotice) : IFixWriter
{
    /// <summary>The anchors are repeated this often, for viewers that seek and listeners that join late.</summary>
    private const double AnchorsSeconds = 10;

    /// <summary>The σ of a velocity for each metre of the position's. On four of the public flights, 2 to 3.4 held 95 %.</summary>
    private const double VelocitySigmaForMetre = 4;

    /// <summary>A ROS time counts its seconds in 31 bits, from 0.</summary>
    private const double LatestSeconds = int.MaxValue;

    private readonly McapFile file = new(output, "ros2");
    private readonly RosMessages messages = new();
    private readonly Dictionary<string, ushort> schemas = [];
    private readonly Dictionary<string, Topics> agents = new(StringComparer.Ordinal);
    private readonly HashSet<string> names = [], warned = [];
    private ushort? anchorsChannel;
    private double anchorsAt = double.NegativeInfinity;

    public void Write(in Fix fix)
    {
        if (fix.TimeSeconds is not (>= 0 and < LatestSeconds))
        {
            WarnOnce("mcap_time", "ROS has no times before 0 or after the year 2037, so those fixes are left out of the recording");
            return;
        }

        // A double holds a Unix time to a quarter of a microsecond.
        ulong time = 1000 * (ulong)Math.Round(fix.TimeSeconds * 1e6);
        if (Math.Abs(fix.TimeSeconds - anchorsAt) >= AnchorsSeconds)
        {
            anchorsAt = fix.TimeSeconds;
            WriteAnchors(time);
        }

        if (TopicsOf(fix.Agent) is not { } topics)
        {
            return;
        }

        if (fix.Status != topics.Status)
        {
            topics.Status = fix.Status;
            file.Write(topics.StatusChannel, time, messages.Text(FixText.WordFor(fix.Status)));
        }

        if (fix is { Status: FixStatus.Ok, Position: { } position })
        {
            var (across, up) = FixSigma.Of(fix);
            var sigma = new Point(across, across, up);
            (Point, Point)? velocity = fix.VelocityMetresPerSecond is { } mean ? (mean, sigma * VelocitySigmaForMetre) : null;
            file.Write(topics.OdometryChannel, time, messages.Odometry(time, topics.Name, (position, sigma), velocity));
        }
    }

    public void Complete()
    {
        if (anchorsChannel is null)
        {
            WriteAnchors(0);
        }

        file.Complete();
    }

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotInName { get; }

    private void WriteAnchors(ulong time) =>
        file.Write(anchorsChannel ??= AddChannel(RosTypes.MarkerArray, "/pulsefix/anchors"), time, messages.Anchors(time, site.Anchors));

    private Topics? TopicsOf(string agent)
    {
        if (agents.TryGetValue(agent, out var topics))
        {
            return topics;
        }

        if (file.ChannelCount + 2 > McapFile.MostChannels)
        {
            WarnOnce("mcap_agents", "a recording has room for 32,767 agents, so further ones are left out of it");
            return null;
        }

        string name = NameFor(agent);
        return agents[agent] = new(
            name,
            AddChannel(RosTypes.Odometry, $"/pulsefix/{name}/odometry", ("agent", agent)),
            AddChannel(RosTypes.Text, $"/pulsefix/{name}/status", ("agent", agent)));
    }

    /// <summary>A ROS name has only letters, digits and single underscores, and begins with a letter. No two agents get the same.</summary>
    private string NameFor(string agent)
    {
        string plain = NotInName.Replace(agent, "_").Trim('_');
        plain = plain is [var first, ..] && char.IsAsciiLetter(first) ? plain : $"agent_{plain}".TrimEnd('_');
        return Enumerable.Range(agents.Count + 1, McapFile.MostChannels).Select(n => $"{plain}_{n}").Prepend(plain).First(names.Add);
    }

    private ushort AddChannel(string type, string topic, params (string, string)[] metadata)
    {
        if (!schemas.TryGetValue(type, out ushort schema))
        {
            schemas[type] = schema = file.AddSchema(RosTypes.FullName(type), "ros2msg", RosTypes.Schema(type));
        }

        // ros2 bag looks for this key, and takes its defaults where it is empty.
        return file.AddChannel(schema, topic, "cdr", [("offered_qos_profiles", ""), .. metadata]);
    }

    private void WarnOnce(string code, string message)
    {
        if (warned.Add(code))
        {
            onNotice(new(code, message));
        }
    }

    private sealed record Topics(string Name, ushort OdometryChannel, ushort StatusChannel)
    {
        public FixStatus? Status { get; set; }
    }
}
