using PulseFix.Reports.Pages;
using static System.FormattableString;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Planning;

/// <summary>What the radios' reach means for a layout: the gaps in its floor, and the groups of its anchors.</summary>
internal sealed class Coverage(AccuracyGrid grid)
{
    private readonly PlanSettings settings = grid.Settings;

    /// <summary>The stretches of floor that too few anchors reach, the largest first.</summary>
    public ReportTable Gaps() => new(
        ["gap", "area", "x", "y", "anchors in reach"],
        [.. Clusters.Of([.. Enumerable.Range(0, grid.Cells.Count).Where(i => grid.Cells[i].Bound is null)], Beside).Select(GapRow)]);

    /// <summary>It has no rows unless the anchors fall apart.</summary>
    public ReportTable Groups() => new(
        ["group", "anchors", "x", "y", "ids"],
        grid.Groups.Count == 1 ? [] : [.. grid.Groups.Select(GroupRow)]);

    /// <summary>What was assumed of the reach.</summary>
    public string Assumption() => settings.RangeMetres is { } range
        ? Invariant($"Every radio was assumed to reach {range} m, through walls and floors too, and no farther.")
        : $"Every anchor was assumed to be heard everywhere. {LeastReach()}Give the radios' reach with --range to see the gaps.";

    public IEnumerable<string> Findings(double notableShare)
    {
        if (settings.RangeMetres is null)
        {
            yield break;
        }

        int needed = settings.AnchorsNeeded;
        yield return grid.ShareWith(FixStatus.NoFix) is > 0 and var share
            ? $"Too few anchors reach {Percent(share)} of the floor: a fix needs {needed}. Add anchors at the gaps."
            : $"At least {grid.Cells.Min(cell => cell.Anchors)} anchors reach every place, and a fix needs {needed}.";
        if (grid.ShareWhere(cell => cell.Anchors == needed) is var bare && bare > notableShare)
        {
            yield return $"On {Percent(bare)} of the floor there is no anchor to spare, so a blocked path cannot be noticed there.";
        }

        if (settings.MustOverhear)
        {
            yield return grid.Groups.Count == 1
                ? "The anchors form one group: each overhears the others, directly or through its neighbours."
                : $"The anchors form {grid.Groups.Count} groups that cannot hear each other, so a fix counts on the anchors of one. "
                    + "Anchors between them would join them. If all share one clock, pass --synchronized.";
        }

        string[] stranded = [.. grid.Groups.Where(members => members.Length < needed).SelectMany(Ids)];
        if (stranded is not [])
        {
            yield return $"These anchors overhear too few others to give a fix: {Digest.Ids(stranded)}.";
        }
    }

    private static string Span(double from, double to) => $"{Number(from, 1)} to {Number(to, 1, " m")}";

    private string[] Ids(int[] anchors) => [.. anchors.Select(anchor => grid.Site.Anchors[anchor].Id)];

    /// <summary>Names the place among the anchors whose fix needs the longest reach.</summary>
    private string LeastReach()
    {
        var box = grid.Site.AnchorBox;
        var (place, metres) = grid.Cells
            .Select(cell => box.Clamp(cell.Centre) with { Z = cell.Centre.Z })
            .Select(centre => (Place: centre, Metres: ReachNeededAt(centre)))
            .MaxBy(each => each.Metres);
        return $"A fix at ({Number(place.X, 1)}, {Number(place.Y, 1)}) needs a reach of {Count(Math.Ceiling(metres))} m at least. ";
    }

    private double ReachNeededAt(Point place) =>
        grid.Site.Anchors.Select(anchor => anchor.Position.DistanceTo(place)).Order().ElementAt(settings.AnchorsNeeded - 1);

    /// <summary>The cells that share a side or a corner with one.</summary>
    private IEnumerable<int> Beside(int cell) =>
        from row in Enumerable.Range((cell / grid.Columns) - 1, 3)
        from column in Enumerable.Range((cell % grid.Columns) - 1, 3)
        where column >= 0 && column < grid.Columns
        select (row * grid.Columns) + column;

    private string[] GapRow(int[] cells, int index)
    {
        var (low, high) = Space.Around(cells.Select(cell => grid.Cells[cell].Centre));
        double half = grid.StepMetres / 2;
        int[] heard = [.. cells.Select(cell => grid.Cells[cell].Anchors).Order()];
        return
        [
            Count(index + 1),
            Number(cells.Length * grid.StepMetres * grid.StepMetres, 1, " m²"),
            Span(low.X - half, high.X + half),
            Span(low.Y - half, high.Y + half),
            heard[0] == heard[^1] ? Count(heard[0]) : $"{heard[0]} to {heard[^1]}",
        ];
    }

    private string[] GroupRow(int[] members, int index)
    {
        var (low, high) = Space.Around(members.Select(anchor => grid.Site.Anchors[anchor].Position));
        return [Count(index + 1), Count(members.Length), Span(low.X, high.X), Span(low.Y, high.Y), Digest.Ids(Ids(members))];
    }
}
