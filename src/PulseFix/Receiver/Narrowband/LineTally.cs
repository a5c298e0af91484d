namespace PulseFix.Receiver.Narrowband;

/// <summary>The frequencies that a line has had, in radians a sample, and its mean power while it was there.</summary>
internal sealed class LineTally
{
    private double powers;
    private double weightedFrequencies;

    public long Count { get; private set; }

    public double Lowest { get; private set; } = double.PositiveInfinity;

    public double Highest { get; private set; } = double.NegativeInfinity;

    public double Frequency => weightedFrequencies / powers;

    public double LevelDb => 10 * Math.Log10(powers / Count);

    public void Add(double frequency, double power)
    {
        Count++;
        powers += power;
        weightedFrequencies += power * frequency;
        Lowest = Math.Min(Lowest, frequency);
        Highest = Math.Max(Highest, frequency);
    }

    /// <summary>Takes all that another has counted, in a unit of power of its own, and empties it.</summary>
    public void Take(LineTally other, double unit)
    {
        Count += other.Count;
        powers += other.powers / unit;
        weightedFrequencies += other.weightedFrequencies / unit;
        Lowest = Math.Min(Lowest, other.Lowest);
        Highest = Math.Max(Highest, other.Highest);
        other.Count = 0;
        other.powers = 0;
        other.weightedFrequencies = 0;
    }

    /// <summary>Whether their frequencies overlap, or come this near.</summary>
    public bool Meets(LineTally other, double within) => other.Lowest - within <= Highest && Lowest <= other.Highest + within;
}
