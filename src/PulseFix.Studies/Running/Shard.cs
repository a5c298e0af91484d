using System.Globalization;

namespace PulseFix.Studies.Running;

/// <summary>One of several shares of a study. Points are dealt out in turn, so that each share gets cheap and costly ones alike.</summary>
/// <param name="Number">Which share, from 1.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct Shard(int Number, int Count)
{
    private const int MostShards = 100_000;

    public static Shard Whole => new(1, 1);

    /// <summary>Reads <c>I/N</c>; null if the text is no such thing.</summary>
    public static Shard? Parse(string text) => text.Split('/') is [var first, var second]
        && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
        && number >= 1 && number <= count && count <= MostShards ? new(number, count) : null;

    public IEnumerable<T> Of<T>(IEnumerable<T> points)
    {
        var (number, count) = this;
        return points.Where((_, index) => index % count == number - 1);
    }

    public override string ToString() => FormattableString.Invariant($"{Number}/{Count}");
}
