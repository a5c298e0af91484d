namespace PulseFix.Clocks;

/// <summary>
/// Gives the drifts of a group of anchors one zero, and keeps it. Only differences between clocks can be observed, so the zero is a choice:
/// the mean of the anchors that start together. When an anchor joins, leaves or restarts, the others keep their mean, and so do not step.
/// </summary>
/// <remarks>
/// An anchor that is a guest of one neighbourhood and a member of another tells how their times run against each other, so the rates are
/// carried outwards from any one of them.
/// </remarks>
internal sealed class GroupDrifts(int anchors)
{
    private const double PerPpm = 1e-6 * Physics.SpeedOfLight;

    /// <summary>The zero is carried on this often, which is too soon for a crystal to have moved.</summary>
    private const double StepSeconds = 0.5;

    /// <summary>Two rounds at the slowest rate that can be tracked. A new group waits so long for all its drifts.</summary>
    private const double PatienceSeconds = 2;

    /// <summary>Five times the σ of a drift that has just become known. An anchor that has moved by more has no say in the zero.</summary>
    private const double JumpPpm = 0.5;

    /// <summary>Each anchor's latest drift, and the step that gave it; 0 if none has.</summary>
    private readonly (double Ppm, long Step)[] latest = new (double, long)[anchors];
    private readonly double?[] knownSince = new double?[anchors];
    private double steppedAt;
    private long steps;

    /// <summary>Called as the rows' time moves on, with anchors having been heard for so long.</summary>
    public void Step(ClockNetwork? network, double seconds)
    {
        if (network is null || seconds - steppedAt < StepSeconds)
        {
            return;
        }

        steppedAt = seconds;
        steps++;
        foreach (var group in Groups(network.Clocks))
        {
            group.ForEach(each => knownSince[each.Anchor] ??= seconds);
            if (Shift(group, network) is { } shift)
            {
                group.ForEach(each => latest[each.Anchor] = (each.Ppm + shift, steps));
            }
        }
    }

    /// <summary>How much longer each anchor's ticks last than its group's zero; null where that is not known to 0.1 ppm.</summary>
    public double?[] Ppm(ClockNetwork network)
    {
        var ppm = new double?[anchors];
        foreach (var group in Groups(network.Clocks))
        {
            double? shift = Shift(group, network);
            group.ForEach(each => ppm[each.Anchor] = each.Ppm + shift);
        }

        return ppm;
    }

    /// <summary>The drifts against one neighbourhood's time of all anchors that it leads to.</summary>
    private static List<(int Anchor, double Ppm)> Spread(
        Neighbourhoods clocks, Neighbourhood first, Dictionary<Neighbourhood, double> rates)
    {
        List<(int Anchor, double Ppm)> drifts = [];
        Queue<Neighbourhood> open = new([first]);
        while (open.TryDequeue(out var home))
        {
            foreach (var member in home.Filter.Members)
            {
                if (home.Filter.Drift(member) + rates[home] is not { } drift)
                {
                    continue;
                }

                drifts.Add((member.Anchor, -drift / PerPpm));
                foreach (var guest in clocks.VisitsOf(member.Anchor))
                {
                    if (guest.Follows(member.Epoch) && guest.Drift is { } there && rates.TryAdd(guest.Host, drift - there))
                    {
                        open.Enqueue(guest.Host);
                    }
                }
            }
        }

        return drifts;
    }

    private IEnumerable<List<(int Anchor, double Ppm)>> Groups(Neighbourhoods clocks)
    {
        Dictionary<Neighbourhood, double> rates = [];
        for (int anchor = 0; anchor < anchors; anchor++)
        {
            if (clocks.HomeOf(anchor) is { } home && rates.TryAdd(home, 0) && Spread(clocks, home, rates) is [_, _, ..] drifts)
            {
                yield return drifts;
            }
        }
    }

    /// <summary>What refers a group's drifts to its zero; null while a new group waits for the rest of its anchors.</summary>
    private double? Shift(List<(int Anchor, double Ppm)> group, ClockNetwork network)
    {
        long newest = group.Max(each => latest[each.Anchor].Step);
        if (newest == 0)
        {
            bool isWhole = group.Count >= network.Links.Groups.Of(group[0].Anchor)?.Count;
            bool hasWaited = group.Exists(each => steppedAt - knownSince[each.Anchor] >= PatienceSeconds);
            return isWhole || hasWaited ? -group.Average(each => each.Ppm) : null;
        }

        // Two groups that have become one had a zero each. That of the larger stays.
        double[] shifts =
            [.. group.Where(each => latest[each.Anchor].Step == newest).Select(each => latest[each.Anchor].Ppm - each.Ppm).Order()];
        return shifts.Where(shift => Math.Abs(shift - shifts[shifts.Length / 2]) < JumpPpm).Average();
    }
}
