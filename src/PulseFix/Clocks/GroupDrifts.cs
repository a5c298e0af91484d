namespace PulseFix.Clocks;

/// <summary>
/// Refers every anchor's drift to the mean of its whole group. An anchor that is a guest of one neighbourhood and a member of another tells
/// how their times run against each other, so the rates are carried outwards from any one of them.
/// </summary>
internal static class GroupDrifts
{
    private const double PerPpm = 1e-6 * Physics.SpeedOfLight;

    /// <summary>How much longer each anchor's ticks last than the mean; null where that is not known to 0.1 ppm.</summary>
    public static double?[] Ppm(Neighbourhoods clocks, int anchors)
    {
        var ppm = new double?[anchors];
        Dictionary<Neighbourhood, double> rates = [];
        for (int anchor = 0; anchor < anchors; anchor++)
        {
            if (clocks.HomeOf(anchor) is { } home && rates.TryAdd(home, 0) && Spread(clocks, home, rates) is [_, _, ..] drifts)
            {
                double mean = drifts.Average(each => each.Drift);
                drifts.ForEach(each => ppm[each.Anchor] = (mean - each.Drift) / PerPpm);
            }
        }

        return ppm;
    }

    /// <summary>The drifts against one neighbourhood's time, in m/s, of all anchors that it leads to.</summary>
    private static List<(int Anchor, double Drift)> Spread(
        Neighbourhoods clocks, Neighbourhood first, Dictionary<Neighbourhood, double> rates)
    {
        List<(int Anchor, double Drift)> drifts = [];
        Queue<Neighbourhood> open = new([first]);
        while (open.TryDequeue(out var home))
        {
            foreach (var member in home.Filter.Members)
            {
                if (home.Filter.Drift(member) + rates[home] is not { } drift)
                {
                    continue;
                }

                drifts.Add((member.Anchor, drift));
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
}
