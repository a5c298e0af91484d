namespace PulseFix.Positioning.Correction;

/// <summary>A <see cref="BiasMap"/> as it is at one place. Until it is given a place it holds only the lasting biases.</summary>
internal sealed class MapReading(BiasMap map)
{
    private readonly double[] correlations = new double[Math.Min(map.Calibration.Spots.Count, Kriging.MostSpots)];
    private readonly Dictionary<int, double> metres = [];
    private Kriging? block;

    public BiasMap Map => map;

    public Point? Place { get; private set; }

    /// <summary>How well the place is taught, from 0 to 1.</summary>
    public double Coverage { get; private set; }

    /// <summary>How much too long an anchor reads here; 0 if it is not taught.</summary>
    public double this[int anchor] => metres.TryGetValue(anchor, out double known) ? known
        : metres[anchor] = map.BiasOf(anchor) + (block?.Metres(anchor, correlations) ?? 0) ?? 0;

    public void MoveTo(Point place)
    {
        Place = place;
        block = map.BlockAt(place);
        Coverage = block?.Correlate(place, correlations) ?? 0;
        metres.Clear();
    }
}
