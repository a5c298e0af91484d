using MathNet.Numerics.LinearAlgebra;
using PulseFix.Simulation;
using PulseFix.Theory;
using PulseFix.Waveform;

namespace PulseFix.Tests.Theory;

// Where a test states a number, it was worked out with SciPy.
public class TheoryTests
{
    private static readonly WaveformSettings Waveform = new();

    [Theory]
    [InlineData(5, 1.0347587441641624e-3)]
    [InlineData(15, 1.0173966367982753e-22)]
    public void The_ideal_error_rate_keeps_its_precision_far_into_the_tail(double ebN0Db, double expected) =>
        Assert.Equal(1, BitErrorRate.Ideal(Waveform, ebN0Db) / expected, 1e-9);

    [Theory]
    [InlineData(3, 1e-3, 0.6442208000067793)]
    [InlineData(11, 1e-20, 0.2839244091736839)]
    [InlineData(-300, 0.01, 0.01)]
    public void Symbol_detection_follows_the_shifted_tail(double ebN0Db, double falseAlarms, double expected) =>
        Assert.Equal(expected, new Detection(Waveform, ebN0Db, falseAlarms).SymbolProbability(), 1e-9);

    [Theory]
    [InlineData(1, null, 0.7565635129312143)]
    [InlineData(0, null, 0.41979395116816753)]
    [InlineData(1, 0.25, 0.6513941882047073)]
    [InlineData(7, null, 0.8971798726817917)]
    public void Delimiter_detection_is_the_first_symbol_times_a_binomial_tail(int misses, double? share, double expected) =>
        Assert.Equal(expected, new Detection(Waveform, 5).SfdProbability(misses, share), 1e-9);

    [Fact]
    public void Other_anchors_cost_the_variance_of_the_pulses_autocorrelation()
    {
        var pulse = new Pulse(Waveform);
        double area = Enumerable.Range(-4000, 8001).Sum(step => Math.Pow(pulse.Autocorrelation(step * 1e-3), 2)) * 1e-3;
        double lossDb = 10 * Math.Log10(1 + (3 * 2 * Math.Pow(10, 0.6) * area / Waveform.PriNs));

        var crowded = new Detection(Waveform, 6) { Interferers = 3 };
        Assert.Equal(new Detection(Waveform, 6 - lossDb).SymbolProbability(), crowded.SymbolProbability(), 1e-9);
    }

    [Fact]
    public void Impossible_probabilities_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new Detection(Waveform, 5).SfdProbability(firstSymbolShare: 1.5));
        Assert.Throws<InvalidOperationException>(() => new Detection(Waveform, 5, 0).SymbolProbability());
    }

    [Fact]
    public void The_bound_on_a_pulses_time_is_the_inverse_of_its_Fisher_information()
    {
        var pulse = new Pulse(Waveform);
        double Rise(int step) => pulse.ValueAt((step + 1) * 1e-3) - pulse.ValueAt(step * 1e-3);
        double slopeEnergy = Enumerable.Range(-3000, 6000).Sum(step => Rise(step) * Rise(step)) / 1e-3;

        Assert.Equal(1 / Math.Sqrt(2 * 10 * slopeEnergy), CramerRao.PulseTimeSeconds(Waveform, 10) * 1e9, 1e-6);
    }

    [Fact]
    public void The_bounds_on_arrival_and_drift_are_those_of_a_straight_line()
    {
        var design = Matrix<double>.Build.Dense(3000, 2, (pulse, column) => column == 0 ? 1 : pulse * 160e-9);
        var covariance = design.TransposeThisAndMultiply(design).Inverse() * Math.Pow(CramerRao.PulseTimeSeconds(Waveform, 11), 2);

        Assert.Equal(1, CramerRao.ArrivalSeconds(Waveform, 11, 1000) / Math.Sqrt(covariance[0, 0]), 1e-6);
        Assert.Equal(1, CramerRao.DriftPpm(Waveform, 11, 1000) / (1e6 * Math.Sqrt(covariance[1, 1])), 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_bound_on_position_inverts_the_information_with_the_clock_offset(bool heightKnown)
    {
        var site = Scenario.Paper.Site;
        var agent = new Point(4, 5, 1);
        double[] sigmas = [1e-11, 2e-11, 1e-11, 3e-11];
        var design = Matrix<double>.Build.DenseOfRows(site.Anchors.Select((anchor, i) =>
        {
            var sight = (agent - anchor.Position) / agent.DistanceTo(anchor.Position);
            double[] slopes = [1, sight.X, sight.Y, sight.Z];
            return slopes.Take(heightKnown ? 3 : 4).Select(slope => slope / (sigmas[i] * Physics.SpeedOfLight));
        }));

        double expected = Math.Sqrt(design.TransposeThisAndMultiply(design).Inverse().Diagonal().Skip(1).Sum());

        Assert.Equal(expected, CramerRao.PositionMetres(site, agent, sigmas, heightKnown), 1e-6);
    }
}
