using PulseFix.Estimation;

namespace PulseFix.Positioning.Errors;

/// <summary>
/// Every way in which a row differs from the true distances, and what one agent's run has shown of each. The filter, the cold start and the
/// integrity stage all take their errors from here.
/// </summary>
/// <remarks>
/// <code>
/// Error        Of         Lasts                    Shape                           Learned from
/// bias         an anchor  minutes, or 18 m         Gauss-Markov                    a state; its σ grows with the roughness
/// bias         a pair     minutes, or 100 m        Gauss-Markov, odd in the pair   a state
/// bias         a kit      minutes                  an offset and a scale           the misfit of its ranges (RangeBias)
/// multipath    a path     half a second            Gauss-Markov                    a state; its σ from noise, roughness and own record
/// detour       a path     as long as the obstacle  positive, exponential           the same state; its share from the paths
/// wild error   a path     as long as the fault     Cauchy                          the same state
/// noise        a row      one row                  Gaussian                        the innovations' median
/// outlier      a row      a few rows               Cauchy                          the share of rows that the gate rejects
/// </code>
/// The roughness is the mean square error of the trusted paths: how hard this place is on radio. What no filter can see of these errors is
/// in <see cref="HiddenError"/>. "Tuned" means on the recordings of docs/accuracy.md.
/// </remarks>
internal sealed class ErrorModel
{
    /// <summary>Tuned. It is about the time of a stride.</summary>
    public const double MultipathSeconds = 0.5;

    /// <summary>Indoors, detours run from a decimetre round a person to a few metres by way of a wall. Tuned.</summary>
    public const double MeanDetourMetres = 1.3;

    /// <summary>
    /// The share of blocked paths that a search for a position must be ready for. A third of the links in the grid recording are.
    /// </summary>
    public const double SearchNlosShare = 0.25;

    /// <summary>A path that was blocked a moment ago may still be. Tuned.</summary>
    public const double DetourSeconds = 0.25;

    /// <summary>
    /// Faults that no obstacle explains, such as a bad clock or survey. The share puts their onset at 5 σ of a clear path.
    /// </summary>
    public const double WildShare = 0.0005;
    private const double WildScaleMetres = 2;

    /// <summary>
    /// Real anchors are off by up to 0.2 m, but a filter that expects so much takes motion for bias. These are tuned for the best position,
    /// and the bounds answer for the rest.
    /// </summary>
    private const double AnchorSigmaMetres = 0.019;
    private const double AnchorShareOfRoughness = 0.025;

    /// <summary>Measured against the truth in the flights, once each anchor has its own bias: 0.03 m, and up to 0.06 m.</summary>
    private const double PairSigmaMetres = 0.03;

    /// <summary>
    /// Tuned. Temperature renews a bias in time. Travel turns the antennas, which tells on one anchor more than on a pair.
    /// </summary>
    private const double BiasSeconds = 200;
    private const double AnchorTravelMetres = 18;
    private const double PairTravelMetres = 100;

    /// <summary>A floor, and shares of the noise's variance and of the roughness. Tuned.</summary>
    private const double MultipathSigmaMetres = 0.015;
    private const double MultipathShareOfNoise = 0.2;
    private const double MultipathShareOfRoughness = 0.2;

    /// <summary>
    /// An anchor beside a reflector has strong multipath of both signs, wherever the agent goes. This share of the mean square of its own
    /// excess, over this time and up to this size, is added. Tuned.
    /// </summary>
    private const double MultipathShareOfOwn = 0.3;
    private const double OwnSeconds = 10;
    private const double LargestOwnMetres = 0.4;

    /// <summary>Within <see cref="MultipathSeconds"/> a detour changes by a third of itself, up to a limit. Tuned.</summary>
    private const double DetourChange = 0.32;
    private const double LargestDetourChangeMetres = 0.6;

    /// <summary>The detour to expect of a packet in which there is no confidence at all. Tuned on simulated obstacles.</summary>
    private const double WeakSigmaMetres = 0.3;

    /// <summary>The roughness starts between that of an empty hall and of a cluttered one. Larger errors are detours. Tuned.</summary>
    private const double FirstRoughnessMetres = 0.05;
    private const double LargestRoughnessMetres = 0.3;
    private const double RoughnessSeconds = 3;

    /// <summary>
    /// The share starts at that of the flights among obstacles. No site is ever taken to be free of them, and one is remembered for about a
    /// walk across a room.
    /// </summary>
    private const double FirstNlosShare = 0.08;
    private const double LeastNlosShare = 0.01;
    private const double NlosSeconds = 10;

    /// <summary>Clear flights have 0.1 to 0.3 % of outliers and hard ones 7 %, most of them 0.5 to 1 m off.</summary>
    private const double LeastOutlierShare = 0.005;
    private const double OutlierRows = 300;
    private const double OutlierScaleMetres = 0.7;

    /// <summary>In ranges an anchor's bias is mostly its antenna delay, which travel hardly changes. Tuned like those above.</summary>
    private const double RangeAnchorTravelMetres = 200;

    /// <summary>The recorded kits scatter by 0.01 to 0.5 m, and the far-reaching ones most. A first guess errs on the large side.</summary>
    private const double RangeNoiseMetres = 0.08;
    private const double RangeNoiseForMetre = 0.01;

    private double anchorTravelMetres = AnchorTravelMetres;
    private MeasurementNoise noise = new();
    private double roughness = FirstRoughnessMetres * FirstRoughnessMetres;
    private double outlierShare;
    private double learnedSeconds;

    /// <summary>That of the last row.</summary>
    public CalibrationGain Gain { get; set; }

    public double PairVariance => PairSigmaMetres * PairSigmaMetres * Gain.LastingShare;

    public double NoiseVariance => noise.Variance;

    public double AnchorVariance => ((AnchorSigmaMetres * AnchorSigmaMetres) + (AnchorShareOfRoughness * roughness)) * Gain.LastingShare;

    public double MultipathVariance =>
        (MultipathSigmaMetres * MultipathSigmaMetres) + (MultipathShareOfNoise * NoiseVariance) + (MultipathShareOfRoughness * roughness);

    /// <summary>The chance that a path is blocked, before its length or its power is known.</summary>
    public double NlosShare { get; private set; } = FirstNlosShare;

    /// <summary>The model for two-way ranges of about this length.</summary>
    public static ErrorModel ForRanges(double metres) => new()
    {
        anchorTravelMetres = RangeAnchorTravelMetres,
        noise = MeasurementNoise.From(RangeNoiseMetres + (RangeNoiseForMetre * Math.Abs(metres))),
    };

    /// <summary>The share of an anchor's bias that is left after so long at a speed.</summary>
    public double AnchorBiasKept(double seconds, double speed) =>
        Math.Exp(-seconds * ((1 / BiasSeconds) + (speed / anchorTravelMetres)));

    /// <summary>The same for a pair.</summary>
    public static double PairBiasKept(double seconds, double speed) =>
        Math.Exp(-seconds * ((1 / BiasSeconds) + (speed / PairTravelMetres)));

    /// <summary>The variance by which a detour of this length changes within <see cref="MultipathSeconds"/>.</summary>
    public static double DetourVariance(double metres) => Square(Math.Min(DetourChange * Math.Abs(metres), LargestDetourChangeMetres));

    /// <summary>The same for the detour that a weak packet hints at.</summary>
    public static double WeakVariance(double confidence) => Square((1 - confidence) * WeakSigmaMetres);

    /// <summary>What one anchor's own record adds to the variance of its multipath, after a further step with this excess.</summary>
    public static double OwnMultipathVariance(double before, double excessMetres, double step)
    {
        double now = MultipathShareOfOwn * Square(Math.Min(Math.Abs(excessMetres), LargestOwnMetres));
        return before + ((now - before) * Math.Min(1, step / OwnSeconds));
    }

    public static double DetourDensity(double metres) => Math.Exp(-Math.Max(metres, 0) / MeanDetourMetres) / MeanDetourMetres;

    public static double WildDensity(double metres) => Cauchy(metres, WildScaleMetres);

    /// <summary>The weight with which least squares pulls on a wild error as hard as its density does.</summary>
    public static double WildWeight(double metres) => 2 / (Square(WildScaleMetres) + Square(metres));

    /// <summary>What one path adds to the roughness.</summary>
    public static double Roughness(double errorMetres, double trust) =>
        trust * Square(Math.Min(Math.Abs(errorMetres), LargestRoughnessMetres));

    /// <summary>The density of an innovation under the outliers, times their share.</summary>
    public double OutlierDensity(double metres) => Math.Max(outlierShare, LeastOutlierShare) * Cauchy(metres, OutlierScaleMetres);

    public void LearnFromRow(double innovation, double variance, bool isRejected)
    {
        noise.Learn(innovation, variance);
        outlierShare += ((isRejected ? 1 : 0) - outlierShare) / OutlierRows;
    }

    /// <summary>Takes the means over the paths that were heard in a step of time. The first share counts for one second of them.</summary>
    public void LearnFromPaths(double step, double meanRoughness, double meanNlosChance)
    {
        learnedSeconds = Math.Min(learnedSeconds + step, NlosSeconds);
        roughness += (meanRoughness - roughness) * Math.Min(1, step / RoughnessSeconds);
        NlosShare += (Math.Max(meanNlosChance, LeastNlosShare) - NlosShare) * Math.Min(1, step / (learnedSeconds + 1));
    }

    public ErrorModel Copy() => (ErrorModel)MemberwiseClone();

    private static double Cauchy(double metres, double scale) => 1 / (Math.PI * scale * (1 + Square(metres / scale)));

    private static double Square(double value) => value * value;
}
