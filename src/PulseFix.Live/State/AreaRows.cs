namespace PulseFix.Live.State;

/// <summary>
/// The way in for a server that has only a part of a site. Rows that name one of the site's other anchors are another server's. They are
/// dropped here, since the locator would take such an anchor for an agent, or for a mistake in the site.
/// </summary>
internal sealed class AreaRows(Site whole, Site part, IMeasurementSink sink) : IMeasurementSink
{
    private readonly HashSet<string> others = [.. whole.Anchors.Select(anchor => anchor.Id).Where(id => part.IndexOf(id) < 0)];

    /// <summary>The site with only the anchors in an area, or near it.</summary>
    /// <exception cref="InputException">There are none.</exception>
    public static Site PartOf(Site whole, Space area, double overlapMetres)
    {
        InputException.Require(
            whole.Anchors.Any(anchor => area.DistanceTo(anchor.Position) <= overlapMetres),
            $"no anchor lies in --area or within --overlap of it; the site's are from {whole.AnchorBox.Min} to {whole.AnchorBox.Max}");
        return whole.With(whole.Anchors.Where(anchor => area.DistanceTo(anchor.Position) <= overlapMetres));
    }

    public void Push(in Reception reception)
    {
        if (IsOurs(reception.TxId, reception.RxId))
        {
            sink.Push(reception);
        }
    }

    public void Push(in RangeDifference difference)
    {
        if (IsOurs(difference.AnchorA, difference.AnchorB))
        {
            sink.Push(difference);
        }
    }

    public void Push(in TwoWayRange range)
    {
        if (IsOurs(range.Anchor, range.Agent))
        {
            sink.Push(range);
        }
    }

    private bool IsOurs(string one, string other) => !others.Contains(one) && !others.Contains(other);
}
