using System.Numerics.Tensors;
using PulseFix.Estimation;
using PulseFix.Positioning.Correction;
using PulseFix.Positioning.Errors;

namespace PulseFix.Calibration.Biases;

/// <summary>The biases that are the same everywhere: one for each anchor and, in two-way ranges, an offset and a scale for all.</summary>
/// <remarks>
/// <code>
/// Error of anchor i at a spot    eᵢ = βᵢ + offset + scale·dᵢ + the spot's unknowns + what varies from place to place
/// Solution                       (Σ Aᵀ·W·P·A + prior)·x = Σ Aᵀ·W·P·e,   over the spots; P takes the unknowns out (Parity)
/// </code>
/// W holds the chance that a path is clear, so a detour teaches nothing unless it is there all the time.
/// <para>
/// Without a reference the unknowns include the spot's position, and three mixtures of the biases look like a move. They show only as far
/// as travel changes the view, and are otherwise settled by a heavy-tailed prior: most anchors are ordinary, and a few may be far off.
/// </para>
/// </remarks>
internal sealed class LastingBiases
{
    private const int Iterations = 8;

    /// <summary>Paths are blocked only some of the time and then read long, so the first guess lies below an anchor's median.</summary>
    private const double FirstQuantile = 0.3;

    /// <summary>An anchor's bias has a Student's t prior with this scale and freedom. The flights' biases reach 0.1 m.</summary>
    private const double BiasScaleMetres = 0.1;
    private const double BiasFreedom = 2;

    /// <summary>An offset may be a whole antenna delay. Without a reference, it is what a tracker expects.</summary>
    private const double OffsetSigmaMetres = 100;

    /// <summary>
    /// The σ of what varies from place to place, as measured in the flights. Without a reference it is taken larger, since what varies
    /// smoothly is then easily mistaken for a bias that is seen from another side.
    /// </summary>
    private const double VaryingSigmaMetres = 0.03;
    private const double UnreferencedSigmaMetres = 0.06;

    /// <summary>
    /// A path is taken for clear within this σ, or within this many times the scatter of all paths. Tuned on the flights.
    /// </summary>
    private const double ClearSigmaMetres = 0.08;
    private const double ClearScatters = 1.5;

    private readonly Site site;
    private readonly Unknowns unknowns;
    private readonly Dictionary<int, int> columns = [];
    private double[] values;
    private double clearSigma;

    /// <summary>Makes a first guess from rounds.</summary>
    public LastingBiases(Site site, IReadOnlyList<ErrorRound> rounds, Unknowns unknowns)
    {
        this.site = site;
        this.unknowns = unknowns;
        var byAnchor = rounds.SelectMany(round => round.Anchors.Zip(WithoutOffset(round.Metres))).GroupBy(each => each.First).ToList();
        values = new double[byAnchor.Count + 2];
        foreach (var anchor in byAnchor)
        {
            values[columns.Count] = anchor.Select(each => each.Second).Order().ElementAt((int)(FirstQuantile * anchor.Count()));
            columns[anchor.Key] = columns.Count;
        }

        // What the anchors have in common is the offset of ranges, and in other rows nothing.
        var biases = values.AsSpan(0, columns.Count);
        double common = Robust.Median([.. biases]);
        TensorPrimitives.Subtract(biases, common, biases);
        values[^2] = unknowns.HasOffset ? 0 : common;
    }

    public double OffsetMetres => values[^2];

    public double Scale => values[^1];

    public double this[int anchor] => columns.TryGetValue(anchor, out int column) ? values[column] : 0;

    /// <summary>What the biases leave of a round's errors, less its median where it has an offset of its own.</summary>
    public double[] Left(ErrorRound round) => WithoutOffset([.. round.Metres.Select((metres, i) => metres - Predict(round, i))]);

    /// <summary>How much too long the i-th anchor of a round reads by the biases.</summary>
    public double Predict(ErrorRound round, int i) => this[round.Anchors[i]] + OffsetMetres + (Scale * Distance(round, i));

    /// <summary>The chance that a path is clear, given what the biases leave of its error.</summary>
    public double ClearChance(double metres) => PathError.Of(metres, clearSigma) is var error ? error.Clear / error.Density : 0;

    /// <summary>Fits the biases to spots, each of which counts for some share of an independent one.</summary>
    public void Fit(IReadOnlyList<ErrorRound> spots, IReadOnlyList<double> shares)
    {
        double sigma = unknowns.MayMove ? UnreferencedSigmaMetres : VaryingSigmaMetres;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[][] left = [.. spots.Select(Left)];
            double scatter = Robust.SigmaForMedianMiss * Robust.Median([.. left.SelectMany(each => each).Select(Math.Abs)]);
            clearSigma = Math.Max(ClearSigmaMetres, ClearScatters * scatter);
            double[] normal = Prior(), sums = new double[values.Length];
            foreach (var (spot, errors, share) in spots.Zip(left, shares))
            {
                Add(spot, Array.ConvertAll(errors, metres => (ClearChance(metres) + 1e-6) * share / (sigma * sigma)), normal, sums);
            }

            Cholesky.Solve(normal, sums);
            values = sums;
        }
    }

    private double Distance(ErrorRound round, int i) => site.Anchors[round.Anchors[i]].Position.DistanceTo(round.Position);

    private double[] WithoutOffset(double[] errors) => unknowns.HasOffset ? Robust.LessMedian(errors) : errors;

    private double[] Prior()
    {
        int size = values.Length;
        double[] normal = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            double sigma = i < columns.Count ? BiasSigma(values[i])
                : i == size - 1 ? RangeBias.ScaleSigma
                : unknowns.MayMove ? RangeBias.OffsetSigmaMetres : OffsetSigmaMetres;
            normal[(i * size) + i] = 1 / (sigma * sigma);
        }

        return normal;
    }

    /// <summary>The σ of the Gaussian that pulls on a bias as hard as its prior does.</summary>
    private static double BiasSigma(double metres) =>
        Math.Sqrt(((BiasFreedom * BiasScaleMetres * BiasScaleMetres) + (metres * metres)) / (BiasFreedom + 1));

    private void Add(ErrorRound spot, double[] weights, double[] normal, double[] sums)
    {
        List<(int Index, double[] Slopes)> terms =
            [.. spot.Anchors.Select(anchor => (columns[anchor], Array.ConvertAll(spot.Anchors, other => other == anchor ? 1.0 : 0)))];
        if (!unknowns.HasOffset)
        {
            terms.Add((values.Length - 2, [.. spot.Anchors.Select(_ => 1.0)]));
            terms.Add((values.Length - 1, [.. spot.Anchors.Select((_, i) => Distance(spot, i))]));
        }

        var parity = new Parity(site, spot, weights, unknowns);
        foreach (var (row, slopes) in terms)
        {
            double[] weighted = parity.Of(slopes);
            TensorPrimitives.Multiply<double>(weighted, weights, weighted);
            sums[row] += TensorPrimitives.Dot<double>(weighted, spot.Metres);
            foreach (var (column, others) in terms)
            {
                normal[(row * values.Length) + column] += TensorPrimitives.Dot<double>(weighted, others);
            }
        }
    }
}
