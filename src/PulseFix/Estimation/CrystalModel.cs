namespace PulseFix.Estimation;

/// <summary>
/// One clock inside a Kalman filter. Its three states are distances: the offset (m), the drift (m/s; 1 ppm is 300 m/s), and the ramp of
/// the drift (m/s²) as the crystal warms. How much the drift wanders differs a thousandfold between parts, so it is learned.
/// </summary>
/// <remarks>
/// Over a step T, with q the learned wander, q₁ = <see cref="WhiteShareSeconds2"/>·q and q₃ = <see cref="RampSharePerSecond2"/>·q, the
/// ramp decays with τ = <see cref="ThermalSeconds"/>, and the symmetric process noise is
/// <code>
///     | q₁T + qT³/3 + q₃T⁵/20    qT²/2 + q₃T⁴/8    q₃T³/6 |
/// Q = |                          qT + q₃T³/3       q₃T²/2 |
///     |                                            q₃T    |
/// </code>
/// </remarks>
/// <param name="Offset">The index of the first of its states.</param>
internal record struct CrystalModel(int Offset)
{
    public const int States = 3;

    /// <summary>Warm-up moves a crystal by up to 0.1 ppm in a second.</summary>
    public const double WarmUpRamp = 30;

    /// <summary>A board reaches its temperature in about this time, and a ramp dies away with it.</summary>
    private const double ThermalSeconds = 30;

    /// <summary>The drift's random walk, in m²/s³: from 0.0001 ppm in a second (a good TCXO) to 0.3 (a crystal in a draught).</summary>
    private const double LeastWander = 1e-3;
    private const double MostWander = 1e4;
    private const double FirstWander = 10;

    /// <summary>White frequency noise and the ramp's own random walk, for each unit of wander.</summary>
    private const double WhiteShareSeconds2 = 0.002;
    private const double RampSharePerSecond2 = 0.3;

    /// <summary>What is known of a clock at first: its offset from one stamp, and a drift within ±100 ppm.</summary>
    private const double FirstOffsetMetres = 1000;
    private const double FirstDrift = 100e-6 * Physics.SpeedOfLight;

    private ProcessNoise wander = new(FirstWander, LeastWander, MostWander);
    private double whiteShare = WhiteShareSeconds2;

    public readonly int Drift => Offset + 1;

    public readonly int Ramp => Offset + 2;

    /// <summary>Starts afresh at an offset, with this share of the variances of a clock that has been seen once.</summary>
    public readonly void Start(KalmanState state, double offsetMetres, double doubt = 1)
    {
        state.Reset(Offset, offsetMetres, doubt * FirstOffsetMetres * FirstOffsetMetres);
        state.Reset(Drift, 0, doubt * FirstDrift * FirstDrift);
        state.Reset(Ramp, 0, doubt * WarmUpRamp * WarmUpRamp);
    }

    /// <summary>A clock whose wander is first taken to be this, in m²/s³, with its own share of white frequency noise.</summary>
    public static CrystalModel From(int offset, double wander, double whiteShareSeconds2) =>
        new(offset) { wander = new(wander, LeastWander, MostWander), whiteShare = whiteShareSeconds2 };

    public readonly double OffsetAfter(KalmanState state, double seconds) =>
        state[Offset] + (seconds * (state[Drift] + (seconds / 2 * state[Ramp])));

    /// <summary>The variance of the offset at a time near the filter's own, earlier or later.</summary>
    public readonly double VarianceAfter(KalmanState state, double seconds)
    {
        double half = seconds * seconds / 2;
        return state.Variance(Offset) + (seconds * seconds * state.Variance(Drift)) + (half * half * state.Variance(Ramp))
            + (2 * ((seconds * state.Covariance(Offset, Drift)) + (half * state.Covariance(Offset, Ramp))))
            + (2 * seconds * half * state.Covariance(Drift, Ramp)) + NoiseOver(Math.Max(seconds, 0));
    }

    /// <summary>The variance that the offset gains in that time.</summary>
    public readonly double NoiseOver(double seconds) => wander.Level * Math.Abs(seconds) * (whiteShare + (seconds * seconds / 3));

    /// <summary>What that adds to a measurement so long after the filter's time. The past is partly known from later ones.</summary>
    public readonly double NoiseUnmodelled(double seconds) => NoiseOver(seconds) / (seconds > 0 ? 1 : 4);

    /// <summary>Writes the three terms of a measurement of the offset.</summary>
    public readonly void Describe(Span<Term> row, double seconds, double sign)
    {
        row[0] = new(Offset, sign);
        row[1] = new(Drift, sign * seconds);
        row[2] = new(Ramp, sign * seconds * seconds / 2);
    }

    public readonly void Advance(KalmanState state, double seconds)
    {
        state.Integrate(Offset, Drift, seconds);
        state.Integrate(Offset, Ramp, seconds * seconds / 2);
        state.Integrate(Drift, Ramp, seconds);
        state.Scale(Ramp, 1 / (1 + (seconds / ThermalSeconds)));

        double ramp = wander.Level * RampSharePerSecond2 * seconds, squared = seconds * seconds;
        state.AddNoise(Offset, NoiseOver(seconds) + (ramp * squared * squared / 20));
        state.AddNoise(Drift, (wander.Level * seconds) + (ramp * squared / 3));
        state.AddNoise(Ramp, ramp);
        state.AddNoise(Offset, Drift, (wander.Level * squared / 2) + (ramp * squared * seconds / 8));
        state.AddNoise(Offset, Ramp, ramp * squared / 6);
        state.AddNoise(Drift, Ramp, ramp * seconds / 2);
    }

    /// <summary>Takes note of the correction that the projected measurement is about to make.</summary>
    public void Learn(KalmanState state, double innovation, double innovationVariance) =>
        wander.Learn(state, Drift, innovation, innovationVariance);
}
