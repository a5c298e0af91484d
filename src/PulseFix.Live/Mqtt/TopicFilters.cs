using System.Text;

namespace PulseFix.Live.Mqtt;

/// <summary>The rules for MQTT's topics, and for the filters with which a client subscribes to them.</summary>
internal static class TopicFilters
{
    /// <summary>MQTT allows 65,535 bytes, which leaves ample room for an agent's id below this.</summary>
    private const int MostBytes = 1024;

    public static bool IsLiteral(string topic) => !topic.AsSpan().ContainsAny('+', '#');

    /// <summary>Whether a client may subscribe to it: + stands for a whole level, and # only for the last.</summary>
    public static bool IsValid(string filter) =>
        filter != "" && filter.Split('/') is [.. var upper, var last]
        && upper.All(level => level == "+" || IsLiteral(level)) && (last is "+" or "#" || IsLiteral(last));

    /// <summary>Whether some topic matches both filters.</summary>
    public static bool Overlap(string one, string other) => Overlap(one.Split('/').AsSpan(), other.Split('/'));

    public static void RequireFit(string flag, string topic) => InputException.Require(
        Encoding.UTF8.GetByteCount(topic) <= MostBytes && !topic.Any(char.IsControl),
        $"the topic of {flag} must have at most {MostBytes} bytes, and no control characters");

    /// <summary>Refuses further filters that cannot be subscribed to beside the first.</summary>
    public static void RequireFurther(string first, IEnumerable<string> further)
    {
        List<string> taken = [first];
        foreach (string filter in further)
        {
            RequireFit("--topic", filter);
            InputException.Require(
                IsValid(filter) && !filter.Contains("://", StringComparison.Ordinal),
                "--topic takes a topic without its broker, as in uwb/border/#; + may stand for a whole level, and # for the last ones");
            if (taken.Find(earlier => Overlap(earlier, filter)) is { } clash)
            {
                throw new InputException($"the topics '{clash}' and '{filter}' overlap, so a broker could deliver a row twice");
            }

            taken.Add(filter);
        }
    }

    private static bool Overlap(ReadOnlySpan<string> one, ReadOnlySpan<string> other)
    {
        if (one is ["#"] || other is ["#"])
        {
            return true;
        }

        if (one.IsEmpty || other.IsEmpty)
        {
            return one.Length == other.Length;
        }

        return (one[0] == other[0] || one[0] == "+" || other[0] == "+") && Overlap(one[1..], other[1..]);
    }
}
