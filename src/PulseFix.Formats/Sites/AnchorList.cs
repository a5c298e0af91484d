using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>The anchors of a file as they are read, with the checks that need their lines or their units.</summary>
internal sealed class AnchorList(string file)
{
    /// <summary>No UWB link reaches this far, while neighbours in a room measured in millimetres are further apart.</summary>
    private const double ImpossibleSpacingMetres = 1000;

    /// <summary>Links this long need an open field. A room measured in centimetres looks the same.</summary>
    private const double UnlikelySpacingMetres = 150;

    private readonly List<Anchor> anchors = [];
    private readonly Dictionary<string, long?> lineById = new(StringComparer.Ordinal);

    public void Add(Anchor anchor, long? line)
    {
        if (anchors.Count == Site.MaxAnchors)
        {
            throw new InputException($"the site has more anchors than the limit of {Site.MaxAnchors}", file, line);
        }

        if (!lineById.TryAdd(anchor.Id, line))
        {
            throw new InputException($"the anchor id '{anchor.Id}' is used twice, here and on line {lineById[anchor.Id]}", file, line);
        }

        anchors.Add(anchor);
    }

    public Site ToSite(Func<IReadOnlyList<Anchor>, Site> build, Action<Notice>? onNotice)
    {
        try
        {
            var site = build(anchors);
            CheckUnits(onNotice);
            return site;
        }
        catch (InputException fault)
        {
            var named = anchors.Find(anchor => fault.Cause.Contains($"anchor '{anchor.Id}'", StringComparison.Ordinal));
            throw fault.In(file, named is null ? null : lineById[named.Id]);
        }
    }

    /// <summary>
    /// Judges by each anchor's nearest neighbour, since a site of many rooms may rightly be large, and far from its origin.
    /// </summary>
    private void CheckUnits(Action<Notice>? onNotice)
    {
        var bySpacing = anchors.ToArray();
        double[] spacings = Array.ConvertAll(bySpacing, SpacingAt);
        Array.Sort(spacings, bySpacing);
        double median = spacings[spacings.Length / 2];
        string typical = Invariant($"neighbouring anchors are {median:0} m apart");
        InputException.Require(
            median < ImpossibleSpacingMetres,
            $"{typical}, beyond the reach of UWB: the positions look like millimetres, but must be in metres");
        InputException.Require(
            spacings[^1] < ImpossibleSpacingMetres,
            Invariant($"anchor '{bySpacing[^1].Id}' is {spacings[^1]:0} m from any other: is it in millimetres, not metres?"));
        if (median > UnlikelySpacingMetres)
        {
            onNotice?.Invoke(new("site_units", $"{file}: {typical}; if the positions are centimetres or millimetres, give them in metres"));
        }
    }

    private double SpacingAt(Anchor anchor) =>
        anchors.Select(other => other.Position.DistanceTo(anchor.Position)).Where(metres => metres > 0).DefaultIfEmpty().Min();
}
