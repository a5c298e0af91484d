using PulseFix.Positioning;
using PulseFix.Positioning.Geometry;

namespace PulseFix.Reports.Planning;

/// <summary>One square of the floor, and what the layout allows at its centre.</summary>
/// <param name="Centre">At the agents' height.</param>
/// <param name="Anchors">How many anchors a fix there can use.</param>
/// <param name="Bound">Null if they are too few.</param>
internal readonly record struct PlanCell(Point Centre, int Anchors, GeometryAssessment? Bound)
{
    public FixStatus Status => Bound switch
    {
        null => FixStatus.NoFix,
        { Ambiguous: true } => FixStatus.Ambiguous,
        { Poor: true } => FixStatus.PoorGeometry,
        _ => FixStatus.Ok,
    };
}

/// <summary>The least error that a layout allows, over the site's space or else around its anchors, at one height.</summary>
internal sealed class AccuracyGrid
{
    private const int CellsAlongLongerSide = 80;

    /// <summary>Cells are made small enough to show a gap of a tenth of the reach, as long as their number keeps a plan quick.</summary>
    private const int CellsAlongReach = 10, MostCells = 40_000;

    /// <summary>Without a space, the map passes the anchors by this share of the layout's size, or of a shorter reach.</summary>
    private const double MarginShare = 0.15;

    private const double LeastMarginMetres = 1;

    private readonly Point[] positions;
    private readonly int[] groupOf;

    public AccuracyGrid(Site site, PlanSettings settings, CancellationToken cancel)
    {
        int count = site.Anchors.Count;
        if (LocatorOptions.TooFewAnchors(count, $"the site has {count}", settings.KnownHeightMetres, settings.TwoWay) is { } complaint)
        {
            throw new InputException(complaint);
        }

        Site = site;
        Settings = settings;
        positions = [.. site.Anchors.Select(anchor => anchor.Position)];
        int[] all = [.. Enumerable.Range(0, count)];
        Groups = settings.MustOverhear ? Clusters.Of(all, anchor => InReachOf(positions[anchor])) : [all];
        groupOf = new int[count];
        foreach (var (group, members) in Groups.Index())
        {
            Array.ForEach(members, anchor => groupOf[anchor] = group);
        }

        var floor = Floor();
        var size = floor.Max - floor.Min;
        StepMetres = Step(size);
        Columns = Math.Max(1, (int)Math.Round(size.X / StepMetres));
        Rows = Math.Max(1, (int)Math.Round(size.Y / StepMetres));
        var corner = floor.Min with { Z = settings.HeightMetres };
        Cells =
        [
            .. ParallelEnumerable.Range(0, Rows * Columns).AsOrdered().WithCancellation(cancel)
                .Select(index => Math.DivRem(index, Columns))
                .Select(at => Assess(corner + (new Point(at.Remainder + 0.5, at.Quotient + 0.5, 0) * StepMetres))),
        ];
    }

    public Site Site { get; }

    public PlanSettings Settings { get; }

    /// <summary>The sets of anchors, by their indices, that can serve one fix together. The largest comes first.</summary>
    public IReadOnlyList<int[]> Groups { get; }

    public double StepMetres { get; }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>Row by row, from the smallest Y.</summary>
    public IReadOnlyList<PlanCell> Cells { get; }

    public double ShareWith(FixStatus status) => ShareWhere(cell => cell.Status == status);

    public double ShareWhere(Func<PlanCell, bool> holds) => Cells.Count(holds) / (double)Cells.Count;

    private PlanCell Assess(Point centre)
    {
        // The clocks of two groups are not tied, so the plan counts on the one that is heard best.
        int[] heard = [.. InReachOf(centre).GroupBy(anchor => groupOf[anchor]).MaxBy(Enumerable.Count) ?? Enumerable.Empty<int>()];
        if (heard.Length < Settings.AnchorsNeeded)
        {
            return new(centre, heard.Length, null);
        }

        var bound = Dilution.Assess(Site, centre, Settings.SigmaMetres, Settings.KnownHeightMetres, Settings.TwoWay, heard);
        return new(centre, heard.Length, bound);
    }

    private List<int> InReachOf(Point place)
    {
        List<int> anchors = [];
        for (int anchor = 0; anchor < positions.Length; anchor++)
        {
            if (Settings.Reaches(positions[anchor], place))
            {
                anchors.Add(anchor);
            }
        }

        return anchors;
    }

    private double Step(Point size)
    {
        double longer = Math.Max(Math.Max(size.X, size.Y), LeastMarginMetres);
        double finest = Math.Max(Math.Sqrt(size.X * size.Y / MostCells), longer / MostCells);
        double wanted = Settings.RangeMetres / CellsAlongReach ?? double.PositiveInfinity;
        return Math.Min(longer / CellsAlongLongerSide, Math.Max(wanted, finest));
    }

    private Space Floor()
    {
        var box = Site.AnchorBox;
        double size = Math.Min((box.Max - box.Min).HorizontalLength, Settings.RangeMetres ?? double.PositiveInfinity);
        double margin = Math.Max(LeastMarginMetres, MarginShare * size);
        return Site.Space ?? new(box.Min - new Point(margin, margin, 0), box.Max + new Point(margin, margin, 0));
    }
}
