using PulseFix.Estimation;
using PulseFix.Positioning.Integrity;

namespace PulseFix.Positioning.Phase;

/// <summary>One way in which the ambiguities may be whole cycles.</summary>
/// <param name="ResolvedMetres">Each link's ambiguity, as <see cref="PhaseLink.ResolvedMetres"/>; null if its sender is spoilt.</param>
/// <param name="Errors">The size of the lasting errors that it assumes.</param>
/// <param name="Position">Where it puts the agent.</param>
/// <param name="Bounds">The bounds of that position, if it is right.</param>
/// <param name="Odds">Its chance before the search, times how much likelier it makes the phases than no whole cycles do.</param>
internal sealed record CycleSolution(double?[] ResolvedMetres, LastingErrors Errors, Point Position, ErrorBounds Bounds, double Odds);

/// <summary>
/// Finds every likely way in which some links' ambiguities may be whole cycles. It goes through the links one at a time, and tries each
/// whole number that those before leave likely. A number that misses by ν, where the variance is S, multiplies a candidate's odds by
/// λ·N(ν; S): its density against that of a phase with no whole cycles at all. The same search runs over the size of the lasting errors,
/// and over senders whose paths are spoilt. So it gives a distribution of positions, and not only a best fit.
/// </summary>
internal sealed class CycleSearch(PhaseFilter filter, PhaseLink[] links)
{
    /// <summary>The odds that a sender's paths hold no whole cycles, though their phase is steady; and the same after a slip.</summary>
    private const double SpoiltOdds = 0.01;
    private const double SlippedOdds = 0.3;

    /// <summary>These bound its cost. Candidates with less than this share of all odds are given up too.</summary>
    private const double ReachSigmas = 4;
    private const int MostCyclesEachSide = 12;
    private const int MostCandidates = 300;
    private const double LeastShare = 1e-5;

    /// <summary>A search that had to give up more of the odds than it kept may well have lost the true count.</summary>
    private const double LeastKeptShare = 0.5;

    private readonly Ambiguities ambiguities = new(filter, links);
    private readonly List<Branch> branches = [];
    private double keptShare = 1;

    /// <summary>The solutions; none if there are too many to weigh.</summary>
    public List<CycleSolution> Run()
    {
        var cases = PhaseErrors.Cases(filter.Site);
        double totalOdds = cases.Sum(each => each.Odds);
        foreach (var (errors, odds) in cases)
        {
            var state = ambiguities.With(errors);
            branches.Add(new(state, errors, new int?[PhaseLink.Groups], 0) { Candidates = [new(null, odds / totalOdds)] });
        }

        // Sound senders go first, and narrow the search for the others.
        var senders = Enumerable.Range(0, links.Length).GroupBy(i => links[i].Sender);
        foreach (var sender in senders.OrderBy(each => ambiguities.HasSlipped(each.Key)))
        {
            double spoiltOdds = ambiguities.HasSlipped(sender.Key) ? SlippedOdds : SpoiltOdds;
            var spoilt = branches.ConvertAll(branch => branch.Without(sender.Key, spoiltOdds));
            foreach (int link in sender)
            {
                branches.ForEach(branch => Resolve(branch, link));
                Prune(waitingOdds: TotalOdds(spoilt));
            }

            branches.AddRange(spoilt);
            Prune(waitingOdds: 0);
            if (keptShare < LeastKeptShare)
            {
                return [];
            }
        }

        return [.. branches.SelectMany(Describe)];
    }

    private static double TotalOdds(List<Branch> some)
    {
        double total = 0;
        foreach (var branch in some)
        {
            foreach (var candidate in branch.Candidates)
            {
                total += candidate.Odds;
            }
        }

        return total;
    }

    /// <summary>Replaces each candidate by those in which one more link is a whole number of cycles from its group's first.</summary>
    private void Resolve(Branch branch, int link)
    {
        int pivot = branch.Pivots[links[link].Group] ??= link;
        if (pivot == link)
        {
            return;
        }

        var state = branch.State;
        int own = Ambiguities.StateOf(link), other = Ambiguities.StateOf(pivot);
        double wavelength = links[link].WavelengthMetres, variance = state.Project([new(own, 1), new(other, -1)]);
        double reach = Math.Min(ReachSigmas * Math.Sqrt(variance) / wavelength, MostCyclesEachSide);
        double peak = wavelength / Math.Sqrt(Math.Tau * variance);
        double[] gain = new double[state.Size];
        for (int i = 0; i < gain.Length; i++)
        {
            gain[i] = state.Cross(i) / variance;
        }

        var children = new List<Candidate>(branch.Candidates.Count);
        foreach (var parent in branch.Candidates)
        {
            double cycles = (parent.Mean(state, own) - parent.Mean(state, other)) / wavelength;
            for (double whole = Math.Ceiling(cycles - reach); whole <= cycles + reach; whole++)
            {
                double miss = (whole - cycles) * wavelength;
                children.Add(new(new(parent.Last, gain, miss), parent.Odds * peak * Math.Exp(-miss * miss / (2 * variance))));
            }
        }

        branch.Candidates = children;
        state.Correct(0, variance);
    }

    /// <summary>Gives up the least likely candidates, and notes what share of the odds that leaves, with those that wait aside.</summary>
    private void Prune(double waitingOdds)
    {
        double before = TotalOdds(branches) + waitingOdds, least = before * LeastShare;
        for (int count = int.MaxValue; count > MostCandidates; least *= 2)
        {
            count = 0;
            foreach (var branch in branches)
            {
                branch.Candidates.RemoveAll(candidate => candidate.Odds <= least);
                count += branch.Candidates.Count;
            }
        }

        branches.RemoveAll(branch => branch.Candidates.Count == 0);
        keptShare *= (TotalOdds(branches) + waitingOdds) / before;
    }

    private IEnumerable<CycleSolution> Describe(Branch branch)
    {
        var state = branch.State;
        var bounds = ErrorBounds.Of(filter.Motion.CovarianceAfter(state, 0));
        foreach (var candidate in branch.Candidates)
        {
            double?[] resolved = new double?[links.Length];
            for (int i = 0; i < links.Length; i++)
            {
                resolved[i] = branch.IsSpoilt(links[i].Sender) ? null : candidate.Mean(state, Ambiguities.StateOf(i));
            }

            var position = new Point(candidate.Mean(state, 0), candidate.Mean(state, 1), candidate.Mean(state, 2));
            yield return new(resolved, branch.Errors, position, bounds, candidate.Odds);
        }
    }

    /// <summary>The Kalman update that one whole number makes, after those before it.</summary>
    private sealed record Update(Update? Before, double[] Gain, double Miss);

    /// <summary>One count of the cycles so far, as the updates that it makes to its branch's mean.</summary>
    private readonly record struct Candidate(Update? Last, double Odds)
    {
        public double Mean(KalmanState state, int index)
        {
            double mean = state[index];
            for (var update = Last; update is not null; update = update.Before)
            {
                mean += update.Gain[index] * update.Miss;
            }

            return mean;
        }
    }

    /// <summary>The candidates that agree on the lasting errors and on which senders are spoilt, and so share a covariance.</summary>
    private sealed record Branch(KalmanState State, LastingErrors Errors, int?[] Pivots, uint Spoilt)
    {
        public required List<Candidate> Candidates { get; set; }

        public bool IsSpoilt(int sender) => (Spoilt & (1u << sender)) != 0;

        public Branch Without(int sender, double odds) => new(State.Copy(), Errors, [.. Pivots], Spoilt | (1u << sender))
        {
            Candidates = Candidates.ConvertAll(candidate => candidate with { Odds = candidate.Odds * odds }),
        };
    }
}
