using PulseFix.Positioning.Geometry;

namespace PulseFix.Positioning.Integrity.Audit;

/// <summary>All that a set-up is judged by. Links and samples are independent, so their costs add.</summary>
internal sealed record Evidence(Setup Given, SampleEvidence Samples, LinkEvidence Links)
{
    /// <summary>No set of anchors is smaller than a desk, so a set-up that makes it so is not tried.</summary>
    private const double SmallestSiteMetres = 1;

    /// <summary>What each spare path costs beyond the least when its errors are at the highest level of noise.</summary>
    private static readonly double SoundMisfit = Math.Log(Likelihood.Levels[^1] / Likelihood.Levels[0]);

    public double GivenCost => Samples.GivenCost + Links.GivenCost;

    public double LeastCost => Samples.LeastCost + Links.LeastCost;

    public double UnexplainedCost => Samples.UnexplainedCost + Links.UnexplainedCost;

    /// <summary>The most that any set-up can gain on the site as given.</summary>
    public double Misfit => GivenCost - LeastCost;

    /// <summary>Whether a set-up with this cost leaves most of the misfit, and more than sound anchors would.</summary>
    public bool LeavesMost(double cost) => cost - LeastCost > Math.Max(Misfit / 2, SoundMisfit * (Samples.Spare + Links.Spare));

    /// <summary>The cost under a set-up; infinite as soon as that is sure to pass the limit.</summary>
    public double Cost(Setup setup, double limit = double.PositiveInfinity, bool isThorough = false)
    {
        if (!(LeastCost < limit) || !Array.Exists(setup.Map, point => point.DistanceTo(setup.Map[0]) > SmallestSiteMetres / 2))
        {
            return double.PositiveInfinity;
        }

        double room = limit - Samples.LeastCost;
        double links = setup.Map == Given.Map && setup.Biases is null ? Links.GivenCost : Links.Cost(setup, room);
        return links < room
            ? links + Samples.Cost(Links.WithClockErrors(setup), limit - links, isThorough)
            : double.PositiveInfinity;
    }

    /// <summary>The anchors that are measured, those whose paths are most out of line first.</summary>
    public int[] Suspects()
    {
        List<(int Anchor, double Metres)> paths = [];
        foreach (var (sample, fit) in Samples.Given)
        {
            paths.AddRange(sample.Ranges.Select((range, i) => (range.Anchor, fit.Residuals[i])));
        }

        foreach (var (first, second, metres) in Links.Residuals(Given))
        {
            paths.Add((first, metres));
            paths.Add((second, metres));
        }

        return [.. paths
            .GroupBy(path => path.Anchor, path => Math.Abs(path.Metres))
            .OrderByDescending(own => own.Average())
            .Select(own => own.Key)];
    }

    /// <summary>The places from which an anchor is measured, as the other anchors fix them, and the distance that each reads.</summary>
    public List<(Point From, double Metres)> Sightings(int anchor)
    {
        List<(Point From, double Metres)> sightings = [];
        var place = Given.Map[anchor];
        foreach (var (sample, _) in Samples.Given)
        {
            int index = Array.FindIndex(sample.Ranges, range => range.Anchor == anchor);
            if (index >= 0 && sample.Ranges.Length > Dilution.AnchorsNeeded(Given.HeightMetres))
            {
                var fit = SampleSolver.Fit(Given, sample, without: anchor);
                sightings.Add((fit.Position, fit.Position.DistanceTo(place) + fit.Residuals[index]));
            }
        }

        foreach (var (first, second, metres) in Links.IsRanged || sightings.Count == 0 ? Links.Residuals(Given) : [])
        {
            if (first == anchor || second == anchor)
            {
                var other = Given.Map[first + second - anchor];
                sightings.Add((other, other.DistanceTo(place) + metres));
            }
        }

        return sightings;
    }
}
