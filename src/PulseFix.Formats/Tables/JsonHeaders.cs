namespace PulseFix.Formats;

/// <summary>Treats the keys of each JSON line as its header. A log has only a few sets of keys, so each is matched just once.</summary>
internal sealed class JsonHeaders
{
    private const int Capacity = 32;

    private readonly List<(Fields Keys, Header Header)> known = [];
    private Fields keys = new();

    /// <summary>Splits the line's values and gives their header; null if the line is no JSON object.</summary>
    public Header? Split(in Line line, Fields values, HeaderSearch search)
    {
        if (!Fields.SplitJson(Line.Trim(line.Text), keys, values))
        {
            return null;
        }

        foreach (var entry in known)
        {
            if (entry.Keys.SameAs(keys))
            {
                return entry.Header;
            }
        }

        if (known.Count == Capacity)
        {
            known.RemoveAt(0);
        }

        known.Add((keys, search.Match(keys, line.Number)));
        keys = new Fields();
        return known[^1].Header;
    }
}
