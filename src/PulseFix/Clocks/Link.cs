using PulseFix.Estimation;

namespace PulseFix.Clocks;

/// <summary>
/// The path between two anchors, measured by two-way ranging on their ordinary packets, without the map.
/// <para>
/// From A to B, RX less TX stamp is y = flight + (B's clock − A's); from B to A it is z = flight − (B's clock − A's). So the flight is
/// (y + z)/2, with y interpolated to the time of z between two of A's packets. It includes antenna delays and any detour round an
/// obstacle. Both are the same in either direction, so they drop out of the clocks when this flight is used in place of the map's.
/// </para>
/// </summary>
internal sealed class Link(int first, int second, double mapMetres)
{
    private const int SamplesForEachSummary = 4;

    /// <summary>Over a longer time, a crystal's wander spoils the interpolation.</summary>
    private const double LongestSpanSeconds = 2.5;

    /// <summary>What a lone sample may be off by, and what remains of that with many: the radios' level-dependent bias.</summary>
    private const double LoneSampleSigmaMetres = 0.3;
    private const double LeastSigmaMetres = 0.02;

    /// <summary>One stamp's σ for each unit of the samples' interquartile range, a sample being ½(z + the mean of two y).</summary>
    private const double SigmaForQuartileRange = 1.21;

    /// <summary>Small excesses partly differ by direction, so only some of one is inferred. A detour is inferred whole.</summary>
    private const double Shrinkage = 2;
    private const double DetourMetres = 0.3;
    private const int FewestInferences = 150;
    private const int SettledInferences = 400;

    private RecentRanges samples;
    private Crossing? latestFromFirst, latestFromSecond;
    private MeasurementNoise oneWayNoise = new();
    private bool rangedHere;
    private int inferences;

    public int First => first;

    public int Second => second;

    public long Crossings { get; private set; }

    public long Samples => samples.Total;

    /// <summary>How many disagreements between listeners <see cref="InferredMetres"/> rests on, up to a few hundred.</summary>
    public int Inferences => inferences;

    public bool IsRanged => Samples > 0;

    /// <summary>The lower quartile of recent samples, because a reflection is only ever late.</summary>
    public double FlightMetres { get; private set; }

    /// <summary>Whether enough packets without TX stamps have crossed it for <see cref="InferredMetres"/> to have settled.</summary>
    public bool IsInferred => !IsRanged && inferences >= FewestInferences;

    /// <summary>Its length as measured, by ranging or by inference.</summary>
    public double LengthMetres => IsRanged ? FlightMetres : mapMetres + InferredMetres;

    public double ExcessMetres => LengthMetres - mapMetres;

    /// <summary>The variance of one stamp over this path. A path that flips between two lengths earns a large one.</summary>
    public double Variance { get => IsRanged ? field : oneWayNoise.Variance; private set; }

    /// <summary>How much longer than the map it reads, as far as listeners' disagreements show that without ranging.</summary>
    public double InferredMetres { get; private set; }

    /// <summary>
    /// Shares out a lasting disagreement between two listeners among their links from the sender. A path is as long one way as the other,
    /// so each link has one excess, and descent from zero finds the smallest set that closes every loop. A link that is already far off
    /// takes the larger share, since obstacles are few.
    /// </summary>
    public static void Reconcile(Link early, Link late, double metres)
    {
        double a = early.Flexibility, b = late.Flexibility;
        early.Infer(-metres * a / (a + b));
        late.Infer(metres * b / (a + b));
    }

    public bool Touches(int anchor) => anchor == first || anchor == second;

    public int Other(int anchor) => first + second - anchor;

    public void LearnNoise(double innovation, double predictedVariance) => oneWayNoise.Learn(innovation, predictedVariance);

    /// <summary>Takes a packet that crossed the link. <paramref name="ramp"/> is the listener's clock ramp less the sender's.</summary>
    public void Add(in Stamp departure, in Stamp arrival, double ramp, RadioSettings radio)
    {
        ref var latest = ref departure.Anchor == first ? ref latestFromFirst : ref latestFromSecond;
        var latestBack = departure.Anchor == first ? latestFromSecond : latestFromFirst;
        var crossing = new Crossing(departure.Ticks, arrival.Ticks, departure.Epoch + arrival.Epoch);
        if (latest is { } before && latestBack is { } reply && Range(before, reply, crossing, ramp, radio) is { } flight)
        {
            rangedHere = true;
            AddSample(flight);
        }
        else if (!rangedHere && arrival.FlightTicks is > 0 and var ticks)
        {
            AddSample(ticks * radio.MetresPerTick);
        }

        latest = crossing;
        Crossings++;
    }

    private double Flexibility => 1 + Math.Pow(InferredMetres / DetourMetres, 2);

    /// <summary>Its steps shrink from a fifth to a hundredth as the evidence mounts.</summary>
    private void Infer(double metres)
    {
        inferences = Math.Min(inferences + 1, SettledInferences);
        InferredMetres += (metres - (Shrinkage / Flexibility * InferredMetres)) * 4 / (inferences + 20);
    }

    private static double? Range(Crossing before, Crossing reply, Crossing after, double ramp, RadioSettings radio)
    {
        double span = (after.Sent - before.Sent) / radio.TickRateHz, share = (reply.Heard - before.Sent) / radio.TickRateHz / span;
        if (before.Epoch != after.Epoch || reply.Epoch != after.Epoch || span is <= 0 or > LongestSpanSeconds || share is < -1 or > 2)
        {
            return null;
        }

        double ticks = before.Lag + reply.Lag + ((after.Lag - before.Lag) * share);
        return ((ticks * radio.MetresPerTick) + (ramp / 2 * span * span * share * (share - 1))) / 2;
    }

    private void AddSample(double metres)
    {
        samples.Add(metres);
        if (Samples < RecentRanges.Kept / 2 || Samples % SamplesForEachSummary == 0)
        {
            int count = samples.Count;
            FlightMetres = samples[count / 4];
            double sigma = SigmaForQuartileRange * (samples[count * 3 / 4] - FlightMetres), doubt = LoneSampleSigmaMetres / count;
            Variance = (sigma * sigma) + (doubt * doubt) + (LeastSigmaMetres * LeastSigmaMetres);
        }
    }

    /// <summary>A packet's unwrapped stamps, each on its own counter.</summary>
    private readonly record struct Crossing(long Sent, long Heard, int Epoch)
    {
        public long Lag => Heard - Sent;
    }
}
