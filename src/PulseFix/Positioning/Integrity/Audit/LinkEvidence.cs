using PulseFix.Clocks;
using PulseFix.Estimation;

namespace PulseFix.Positioning.Integrity.Audit;

/// <summary>
/// The lengths of the links between anchors, and what they cost under a set-up. A two-way range is the distance plus an antenna delay that
/// all links share. A length inferred from packets without TX stamps is known only up to a constant for each of its ends.
/// </summary>
internal sealed class LinkEvidence
{
    /// <summary>Bounds the work in a dense region. Half of them are then the links that are most out of line.</summary>
    private const int MostLinks = 200;
    private const int MostMapped = 2000;

    /// <summary>
    /// Calibrated boards leave a delay of a few decimetres of either sign, and uncalibrated DW1000 boards 154.6 m. Any other delay up to
    /// 200 m is possible and rare. A signal cannot arrive before it leaves, so the odds of a negative one fall fast.
    /// </summary>
    private const double UsualDelayMetres = 0.5;
    private const double NegativeDelayMetres = 0.2;
    private const double LongestDelayMetres = 200;
    private const double OtherDelayShare = 0.05;

    /// <summary>Inference shrinks small excesses and shares them out, so it is trusted only at the upper levels of noise.</summary>
    private const int FirstInferredLevel = 2;

    /// <summary>After so many steps, an inferred length has come within a few per cent of where it settles.</summary>
    private const int FewestInferences = 50;
    private const int PolishRounds = 6;

    private readonly Measured[] links;
    private readonly (int First, int Second)[] mapped;
    private readonly Setup given;
    private readonly int fitted;

    /// <summary>What each link costs at the least, and their sum.</summary>
    private readonly double[] floors = [];
    private readonly double floor;

    public LinkEvidence(Site site, Setup given, LinkTable? table, Link[] all)
    {
        this.given = given;
        Link[] found = Array.FindAll(all, link => link.IsRanged);
        IsRanged = found.Length > 0;
        found = IsRanged ? found : Array.FindAll(all, link => link.Inferences >= FewestInferences);
        mapped = IsRanged ? [] : [.. all.Take(MostMapped).Select(link => (link.First, link.Second))];
        if (found.Length > MostLinks)
        {
            int stride = (2 * found.Length / MostLinks) + 1;
            var worst = found.OrderByDescending(link => Math.Abs(table!.DetourMetres(link))).Take(MostLinks / 2);
            found = [.. found.Where((_, i) => i % stride == 0).Union(worst)];
        }

        bool allStated = Array.TrueForAll(found, link => Unstated(link) == 0);
        links = Array.ConvertAll(found, link => IsRanged
            ? new Measured(link.First, link.Second, link.LengthMetres - Stated(link), allStated ? 1 : Unstated(link), Noise(link))
            : new Measured(link.First, link.Second, link.LengthMetres, 0, 0));
        fitted = IsRanged ? 1 : Math.Min(Anchors.Count(), links.Length);
        if (links.Length == 0)
        {
            return;
        }

        double level = Likelihood.Levels[IsRanged ? 0 : FirstInferredLevel];
        floors = Array.ConvertAll(links, link => Likelihood.Path(0, level, link.Noise));
        floor = floors.Sum();
        LeastCost = floor - (fitted * Likelihood.Fitted(level, links[0].Noise));
        GivenCost = Cost(given);
        UnexplainedCost = Unexplained();

        double Stated(Link link) => site.Anchors[link.First].SendingDelayMetres + site.Anchors[link.Second].SendingDelayMetres;
        double Unstated(Link link) => (Half(link.First) + Half(link.Second)) / 2;
        double Half(int anchor) => site.Anchors[anchor].AntennaDelayMetres is null ? 1 : 0;
    }

    public bool IsRanged { get; }

    public int Count => links.Length;

    public int Spare => Math.Max(links.Length - fitted, 0);

    public IEnumerable<int> Anchors => links.SelectMany(link => new[] { link.First, link.Second }).Distinct();

    public double GivenCost { get; }

    /// <summary>What they would cost under a set-up that fitted them exactly.</summary>
    public double LeastCost { get; }

    /// <summary>What they cost if no set-up explains them.</summary>
    public double UnexplainedCost { get; }

    /// <summary>The cost under a set-up; the limit as soon as it is sure to pass that.</summary>
    public double Cost(Setup setup, double limit = double.PositiveInfinity) => links.Length == 0 ? 0 : Fit(setup, limit).Cost;

    /// <summary>
    /// Without two-way ranges, the clocks are tied over the given map's distances. If those are too long by kᵢ + kⱼ, the packets of anchor
    /// i are dated kᵢ early, and its paths read that much long. This adds those biases to a set-up with another map.
    /// </summary>
    public Setup WithClockErrors(Setup setup)
    {
        if (mapped.Length == 0 || setup.Map == given.Map)
        {
            return setup;
        }

        double[] errors = new double[given.Map.Length], sums = new double[errors.Length], counts = new double[errors.Length];
        for (int round = 0; round < 2 * PolishRounds; round++)
        {
            foreach (var (a, b) in mapped)
            {
                double miss = given.Map[a].DistanceTo(given.Map[b]) - setup.Map[a].DistanceTo(setup.Map[b]) - errors[a] - errors[b];
                sums[a] += miss;
                sums[b] += miss;
                counts[a]++;
                counts[b]++;
            }

            for (int i = 0; i < errors.Length; i++)
            {
                errors[i] += sums[i] / Math.Max(2 * counts[i], 1);
                sums[i] = counts[i] = 0;
            }
        }

        return setup with { Biases = errors };
    }

    /// <summary>How much longer each link reads than a set-up and the delay account for.</summary>
    public IEnumerable<(int First, int Second, double Metres)> Residuals(Setup setup)
    {
        var (_, excesses, delay) = links.Length == 0 ? (0, [], 0) : Fit(setup, double.PositiveInfinity);
        return links.Zip(excesses, (link, excess) => (link.First, link.Second, excess - (delay * link.DelayShare)));
    }

    /// <summary>The scales of the map that two-way ranges suggest: with no delay, with the raw one, and by their slope alone.</summary>
    public double[] Scales()
    {
        if (!IsRanged)
        {
            return [];
        }

        var ordered = links.Select(link => (Map: link.On(given), link.Metres)).OrderBy(link => link.Map).ToArray();
        var slopes = ordered.Zip(ordered.Skip((ordered.Length + 1) / 2), (a, b) => (b.Metres - a.Metres) / (b.Map - a.Map));
        return [Robust.Median([.. slopes]), Ratio(0), Ratio(Physics.UncalibratedDelayMetres)];

        double Ratio(double delay) => Robust.Median([.. ordered.Select(link => (link.Metres - delay) / link.Map)]);
    }

    /// <summary>A link's length is a quantile of its ranges, so it is far steadier than one stamp.</summary>
    private static double Noise(Link link) => Math.Sqrt(link.Variance) / 2;

    private static double DelayCost(double metres)
    {
        double usual = Peak(metres) + Peak(metres - Physics.UncalibratedDelayMetres);
        double other = metres is > 0 and < LongestDelayMetres ? OtherDelayShare / (1 + metres) / Math.Log(LongestDelayMetres) : 0;
        return -Math.Log(usual + other + double.Epsilon);

        static double Peak(double off) =>
            Math.Exp(off > 0 ? -off / UsualDelayMetres : off / NegativeDelayMetres) / (UsualDelayMetres + NegativeDelayMetres) / 2;
    }

    private double[] Excesses(Setup setup) =>
        Array.ConvertAll(links, link => link.Metres - link.On(setup) - setup.Bias(link.First) - setup.Bias(link.Second));

    private (double Cost, double[] Excesses, double Delay) Fit(Setup setup, double limit)
    {
        double[] excesses = Excesses(setup);
        if (!IsRanged)
        {
            Polish(excesses);
            return (ResidualCost(excesses, delay: 0, limit), excesses, 0);
        }

        // Blocked links are long, so the delay is sought among the lower excesses.
        double[] delays = [.. excesses.Select((excess, i) => excess / links[i].DelayShare).Where(double.IsFinite)];
        Array.Sort(delays);
        double least = limit, best = 0;
        ReadOnlySpan<double> trials = delays is [] ? [0] : [delays[0], delays[delays.Length / 4], delays[delays.Length / 2], 0];
        foreach (double delay in trials)
        {
            double price = DelayCost(delay), room = least - price;
            if (ResidualCost(excesses, delay, room) is var cost && cost < room)
            {
                least = cost + price;
                best = delay;
            }
        }

        return (least, excesses, best);
    }

    /// <summary>The cost at the best level of noise, or the limit if that is less. A level is given up once it cannot win.</summary>
    private double ResidualCost(double[] excesses, double delay, double limit)
    {
        double least = limit;
        foreach (double level in Likelihood.Levels.AsSpan(IsRanged ? 0 : FirstInferredLevel))
        {
            double cost = floor - (fitted * Likelihood.Fitted(level, links[0].Noise));
            for (int i = 0; i < links.Length && cost < least; i++)
            {
                cost += Likelihood.Path(excesses[i] - (delay * links[i].DelayShare), level, links[i].Noise) - floors[i];
            }

            least = Math.Min(least, cost);
        }

        return least;
    }

    private double Unexplained()
    {
        double[] excesses = Excesses(given);
        double noise = links.Average(link => link.Noise);
        if (!IsRanged)
        {
            Polish(excesses);
            return Likelihood.Unexplained(excesses.Sum(excess => excess * excess), links.Length, fitted, noise);
        }

        // Another layout is as likely smaller as larger, so here the delay is a usual one and is not fitted.
        return Math.Min(About(0), About(Physics.UncalibratedDelayMetres));

        double About(double delay) => Likelihood.Unexplained(
            excesses.Select((excess, i) => excess - (delay * links[i].DelayShare)).Sum(miss => miss * miss), links.Length, 0, noise);
    }

    /// <summary>Tukey's median polish, which takes out a constant for each anchor.</summary>
    private void Polish(double[] residuals)
    {
        var byAnchor = links.SelectMany((link, i) => new[] { (Anchor: link.First, i), (Anchor: link.Second, i) })
            .ToLookup(end => end.Anchor, end => end.i);
        double shared = Robust.Median([.. residuals]);
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] -= shared;
        }

        for (int round = 0; round < PolishRounds; round++)
        {
            foreach (var own in byAnchor)
            {
                double constant = Robust.Median([.. own.Select(i => residuals[i])]);
                foreach (int i in own)
                {
                    residuals[i] -= constant;
                }
            }
        }
    }

    /// <summary>A link's length less the delays that the site states, the share of the unknown delay in it, and its own σ.</summary>
    private readonly record struct Measured(int First, int Second, double Metres, double DelayShare, double Noise)
    {
        public double On(Setup setup) => setup.Map[First].DistanceTo(setup.Map[Second]);
    }
}
