using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Correction;

/// <summary>
/// A calibration by the indices of a site's anchors. All agents share it. Its map is solved block by block, as they come there.
/// </summary>
internal sealed class BiasMap
{
    /// <summary>An anchor that the site puts farther than this from where it was taught has been moved or surveyed again.</summary>
    private const double SamePlaceMetres = 0.005;

    /// <summary>The side of a block. Even where spots fill the space, those that it takes reach well beyond it.</summary>
    private const double BlockMetres = 1;

    /// <summary>About 50 MB. When they are used up they are solved afresh, to the same values.</summary>
    private const int MostBlocks = 4096;

    private readonly Site site;
    private readonly double?[] biases;
    private readonly Dictionary<(int A, int B), double> pairs = [];
    private readonly Dictionary<Point, Kriging?> blocks = [];
    private readonly NearestSpots spots;

    public BiasMap(Site site, SiteCalibration calibration)
    {
        this.site = site;
        Calibration = calibration;
        biases = new double?[site.Anchors.Count];
        List<int> moved = [];
        foreach (var (id, position, metres) in calibration.Anchors)
        {
            int anchor = site.IndexOf(id);
            if (anchor >= 0 && position.DistanceTo(site.Anchors[anchor].Position) > SamePlaceMetres)
            {
                moved.Add(anchor);
            }
            else if (anchor >= 0)
            {
                biases[anchor] = metres;
            }
        }

        Moved = [.. moved];
        foreach (var (first, second, metres) in calibration.Pairs)
        {
            pairs[(site.IndexOf(first), site.IndexOf(second))] = metres;
            pairs[(site.IndexOf(second), site.IndexOf(first))] = -metres;
        }

        spots = new([.. calibration.Spots.Select(spot => spot.Position)], Kriging.ReachMetres);
    }

    public SiteCalibration Calibration { get; }

    /// <summary>The anchors that the site no longer has where they were taught. Their corrections are not used.</summary>
    public int[] Moved { get; }

    public static RowKind KindOf(in Measurement row) => row.Kind switch
    {
        MeasurementKind.Difference => RowKind.Differences,
        MeasurementKind.Range => RowKind.Ranges,
        _ => row.IsUplink ? RowKind.Uplink : RowKind.Downlink,
    };

    /// <summary>How much too long an anchor reads everywhere; null if it is not taught.</summary>
    public double? BiasOf(int anchor) => biases[anchor];

    /// <summary>The map around a place; null where no spot is within reach.</summary>
    public Kriging? BlockAt(Point place)
    {
        var centre = place.CellCentre(BlockMetres);
        if (!blocks.TryGetValue(centre, out var block))
        {
            if (blocks.Count == MostBlocks)
            {
                blocks.Clear();
            }

            TaughtSpot[] near = [.. spots.Find(centre, Kriging.MostSpots).Select(i => Calibration.Spots[i])];
            blocks[centre] = block = near is [] ? null : new(site, near);
        }

        return block;
    }

    /// <summary>The bias of a difference that is its pair's own.</summary>
    public double PairMetres(in Measurement row) => pairs.GetValueOrDefault((row.Reference, row.Anchor));

    /// <summary>A two-way range, already without its anchor's errors, as the distance that it stands for.</summary>
    public double Distance(double rangeMetres) => (rangeMetres - Calibration.RangeOffsetMetres) / (1 + Calibration.RangeScale);
}
