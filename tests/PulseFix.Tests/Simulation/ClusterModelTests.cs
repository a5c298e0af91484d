using System.Globalization;
using MathNet.Numerics.Statistics;
using PulseFix.Simulation;
using PulseFix.Simulation.Channels;
using PulseFix.Simulation.World;

namespace PulseFix.Tests.Simulation;

public sealed class ClusterModelTests
{
    private const int Realizations = 500;

    private static readonly Dictionary<string, Func<Profile, double>> Statistics = new()
    {
        ["rays_mean_excess_ns"] = profile => DelaySpread.Moments(profile.Rays).MeanExcessNs,
        ["rays_rms_ns"] = profile => DelaySpread.Moments(profile.Rays).RmsNs,
        ["rays_np10db"] = profile => profile.Falling.Count(share => share > profile.Falling[0] / 10),
        ["rays_np85"] = profile => profile.FewestHolding(0.85),
        ["ray_count"] = profile => profile.Rays.Count,
        ["first_cluster_delay_ns"] = profile => profile.Rays[0].TimeNs,
        ["first_ray_energy_fraction"] = profile => profile.Shares[0],
        ["first_ray_is_strongest"] = profile => profile.Shares[0] == profile.Falling[0] ? 1 : 0,
    };

    public static TheoryData<ChannelModel> Models { get; } = [.. Enum.GetValues<ChannelModel>().Skip(1)];

    [SkippableTheory]
    [MemberData(nameof(Models))]
    public void Rays_have_the_statistics_of_the_reference_code(ChannelModel model)
    {
        string[][] table = [.. File.ReadLines(Needs.Data("channel/statistics.csv")).Select(line => line.Split(','))];
        double Reference(string column) => double.Parse(table[(int)model][Array.IndexOf(table[0], column)], CultureInfo.InvariantCulture);
        var random = new RandomStream(1, Draw.Rays);
        Profile[] profiles = [.. Enumerable.Range(0, Realizations).Select(_ => new Profile(ClusterModel.Of(model).DrawRays(random)))];

        Assert.All(Statistics, statistic =>
        {
            var (mean, deviation) = profiles.Select(statistic.Value).MeanStandardDeviation();
            double standardError = double.Hypot(deviation / Math.Sqrt(Realizations), Reference($"{statistic.Key}_se"));

            // Seventy-two comparisons in all stay within 3.5 standard errors 97 times in 100.
            Assert.Equal(Reference(statistic.Key), mean, 3.5 * standardError);
        });
        Assert.Equal(Reference("rays_mean_excess_ns") + (2 * Reference("rays_rms_ns")), ClusterModel.Of(model).SpreadNs, 0.5);
    }

    [Theory]
    [InlineData(ChannelModel.CM2, 166)]
    [InlineData(ChannelModel.CM6, 347)]
    public void A_channel_too_long_for_the_interval_names_the_interval_that_it_needs(ChannelModel model, int priNs)
    {
        var scenario = Scenario.Paper with { Channel = new() { Model = model } };
        Assert.Contains($"set pri_ns to at least {priNs}", Assert.Throws<InputException>(() => new SampleSimulator(scenario)).Message);

        var longer = scenario with { Site = new(scenario.Site.Anchors, waveform: scenario.Site.Waveform with { PriNs = priNs }) };
        Assert.NotEmpty(new SampleSimulator(longer).Blocks());
    }

    private sealed class Profile
    {
        public Profile(List<Tap> rays)
        {
            double total = rays.Sum(ray => ray.Amplitude * ray.Amplitude);
            Rays = rays;
            Shares = [.. rays.Select(ray => ray.Amplitude * ray.Amplitude / total)];
            Falling = [.. Shares.OrderDescending()];
        }

        public List<Tap> Rays { get; }

        public double[] Shares { get; }

        public double[] Falling { get; }

        public int FewestHolding(double share) => Array.FindIndex(Falling, each => (share -= each) <= 0) + 1;
    }
}
