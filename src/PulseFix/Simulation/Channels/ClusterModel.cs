using MathNet.Numerics.Distributions;
using PulseFix.Simulation.World;

namespace PulseFix.Simulation.Channels;

/// <summary>
/// An IEEE 802.15.4a channel, after Saleh and Valenzuela: clusters arrive as a Poisson process and lose power exponentially, the
/// rays within each do the same, and every ray fades by Nakagami's law. Times are in ns, and rates in 1/ns.
/// </summary>
/// <param name="MeanClusters">The mean of the Poisson number of clusters, L.</param>
/// <param name="ClusterRate">Λ.</param>
/// <param name="ClusterDecayNs">Γ.</param>
/// <param name="ClusterSigmaDb">The log-normal spread of a cluster's power.</param>
/// <param name="RayDecayNs">γ₀: a cluster at T decays with γ = γ₀ + k·T.</param>
/// <param name="Fading">The mean and deviation of the logarithm of Nakagami's m.</param>
/// <param name="SpreadNs">Mean excess delay plus twice the RMS spread, which in an exponential profile holds 95 % of the energy.</param>
internal sealed record ClusterModel(
    double MeanClusters,
    double ClusterRate,
    double ClusterDecayNs,
    double ClusterSigmaDb,
    double RayDecayNs,
    (double Mu, double Sigma) Fading,
    double SpreadNs)
{
    /// <summary>A cluster's rays end where their mean power has fallen by e⁻¹⁰.</summary>
    private const double DecaysPerCluster = 10;

    private static readonly ClusterModel[] Standard =
    [
        new(3, 0.047, 22.61, 2.75, 12.53, (0.67, 0.28), 48) { Gaps = (0.095, 1.54, 0.15) },
        new(3.5, 0.12, 26.27, 2.93, 17.5, (0.69, 0.32), 57) { Gaps = (0.045, 1.77, 0.15), StartsLate = true },
        new(5.4, 0.016, 14.6, 3, 6.4, (0.42, 0.31), 28) { Gaps = (0.0184, 0.19, 2.97) },
        new(3.1, 0.19, 19.8, 3, 11.2, (0.5, 0.25), 43) { Gaps = (0.0096, 0.11, 2.09), Swell = (0.78, 15.21, 11.84) },
        new(13.6, 0.0448, 31.7, 3, 3.7, (0.77, 0.78), 81) { Gaps = (0.0078, 0.13, 2.41) },
        new(10.5, 0.0243, 104.7, 3, 9.3, (0.56, 0.25), 238) { Gaps = (0.062, 0.15, 1.13), StartsLate = true },
        new(4.75, 0.0709, 3.1, 4.32, 0.15, (0.36, 1.13), 4) { DenseStepNs = 1.0 / 8, RayDecaySlope = 0.21 },
        new(0, 0.089, 5.83, 2.88, 0.3, (0.3, 1.15), 63) { DenseStepNs = 1.0 / 6, Swell = (0.99, 4, 19.7) },
        new(3.31, 0.0305, 56, 3, 0.92, (4.1, 2.5), 59) { Gaps = (1, 0.0225, 0), StartsLate = true },
    ];

    /// <summary>Each gap between rays is exponential: with this chance at the first rate, else at the second.</summary>
    private (double Chance, double FirstRate, double SecondRate) Gaps { get; init; }

    /// <summary>In a factory there is a ray in every resolvable bin, this far apart.</summary>
    private double? DenseStepNs { get; init; }

    /// <summary>k.</summary>
    private double RayDecaySlope { get; init; }

    /// <summary>Whether even the first cluster comes after a wait, which is a ranging bias.</summary>
    private bool StartsLate { get; init; }

    /// <summary>A first cluster that rises before it decays: its depth χ, its rise time, and its own decay.</summary>
    private (double Chi, double RiseNs, double DecayNs)? Swell { get; init; }

    public static ClusterModel Of(ChannelModel model) => Standard[model - ChannelModel.CM1];

    /// <summary>One realization, cluster by cluster. A direct ray is positive; every other has a random sign.</summary>
    public List<Tap> DrawRays(RandomStream random)
    {
        var rays = new List<Tap>();
        int clusters = MeanClusters > 0 ? Math.Max(1, Poisson.Sample(random, MeanClusters)) : 1;
        double startNs = StartsLate ? random.Exponential(ClusterRate) : 0;
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            AddCluster(rays, startNs, cluster == 0 ? Swell : null, random);
            startNs += random.Exponential(ClusterRate);
        }

        return rays;
    }

    private void AddCluster(List<Tap> rays, double startNs, (double Chi, double RiseNs, double DecayNs)? swell, RandomStream random)
    {
        double weight = Math.Exp(-startNs / ClusterDecayNs) * Math.Pow(10, ClusterSigmaDb * random.Gaussian() / 10);
        double decayNs = swell?.DecayNs ?? (RayDecayNs + (RayDecaySlope * startNs));
        for (double u = 0; u < DecaysPerCluster * decayNs; u += NextGapNs(random))
        {
            double meanPower = weight * Math.Exp(-u / decayNs) / decayNs;
            if (swell is var (chi, riseNs, _))
            {
                meanPower *= (1 - (chi * Math.Exp(-u / riseNs))) * (decayNs + riseNs) / (decayNs + (riseNs * (1 - chi)));
            }

            double m = Math.Exp(Fading.Mu + (Fading.Sigma * random.Gaussian()));
            double amplitude = Math.Sqrt(meanPower * Gamma.Sample(random, shape: m, rate: m));
            rays.Add(new(startNs + u, startNs + u == 0 ? amplitude : amplitude * random.Sign()));
        }
    }

    private double NextGapNs(RandomStream random) =>
        DenseStepNs ?? random.Exponential(random.Chance(Gaps.Chance) ? Gaps.FirstRate : Gaps.SecondRate);
}
