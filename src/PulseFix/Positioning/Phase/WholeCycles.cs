using PulseFix.Positioning.Integrity;

namespace PulseFix.Positioning.Phase;

/// <summary>Searches for the whole cycles of a filter's links from time to time, and holds them between searches.</summary>
internal sealed class WholeCycles(PhaseFilter filter)
{
    /// <summary>A count gives the position below the first doubt, and the bounds too below the second.</summary>
    private const double UsableDoubt = 0.08;
    private const double CertainDoubt = 0.01;

    /// <summary>A search follows soon after any trouble, and then twice as late each time, up to a limit.</summary>
    private const double FirstPauseSeconds = 0.03;
    private const double LongestPauseSeconds = 0.5;

    /// <summary>
    /// A survey's error is the same in every fix of a run, so a radius that held 95 % of surveys would fail one user in twenty all the
    /// time. This factor on σ makes that one in 150.
    /// </summary>
    private const double LastingFactor = 1.3;

    private CycleCount? count;
    private double doubt, leastDoubt = 1;
    private double searchDue, pauseSeconds = FirstPauseSeconds;

    /// <summary>How much likelier the last search found the phases with whole cycles than without.</summary>
    public double Evidence { get; private set; }

    /// <summary>The σ of the survey by the last search; 0 before the first.</summary>
    public double SurveySigmaMetres { get; private set; }

    public bool IsCertain => doubt < CertainDoubt;

    /// <summary>Called after each packet.</summary>
    /// <param name="canSearch">Whether both carriers are locked.</param>
    public void Step(bool canSearch)
    {
        if (!canSearch || Array.Exists(filter.Network.Links, link => link is { ResolvedMetres: not null, Rejections: > 1 }))
        {
            pauseSeconds = FirstPauseSeconds;
            searchDue = Math.Min(searchDue, filter.Seconds + pauseSeconds);
        }

        if (canSearch && filter.Seconds >= searchDue)
        {
            Search();
            searchDue = filter.Seconds + pauseSeconds;
            pauseSeconds = Math.Min(2 * pauseSeconds, LongestPauseSeconds);
        }
    }

    /// <summary>The tracker's estimate for a time, with the position and the bounds that the count gives; null if none holds.</summary>
    public TrackEstimate? Resolve(in TrackEstimate track, double seconds)
    {
        if (count is null)
        {
            return null;
        }

        var links = Array.FindAll(filter.Network.Links, link => link.ResolvedMetres is not null && link.IsLockedAt(filter.Seconds));
        if (links.DistinctBy(link => link.Sender).Count() < filter.SendersNeeded
            || new Ambiguities(filter, links).Resolved(count.Errors) is not { } state)
        {
            return null;
        }

        var covariance = filter.Motion.CovarianceAfter(state, seconds - filter.Seconds) * (LastingFactor * LastingFactor);
        var margin = count.Margin * LastingFactor;
        return filter.Move(track, state, seconds) with
        {
            Covariance = filter.HeightKnown ? covariance with { XZ = 0, YZ = 0, ZZ = 0 } : covariance,
            Margin = filter.HeightKnown ? margin with { Up = 0 } : margin,
            Phase = PhaseUse.WholeCycles,
        };
    }

    private void Search()
    {
        var links = Array.FindAll(filter.Network.Links, link => link.IsLockedAt(filter.Seconds));
        var found = CycleCount.Of(filter, links, new CycleSearch(filter, links).Run());
        Evidence = found.Evidence;
        SurveySigmaMetres = found.Errors.SurveyMetres;

        // Credit for the past makes a count no surer than it has ever been.
        leastDoubt = found.HeldDoubt is null ? found.Doubt : Math.Min(leastDoubt, found.Doubt);
        doubt = Math.Max(leastDoubt, found.HeldDoubt ?? 0);
        count = doubt < UsableDoubt ? found : null;
        Array.ForEach(filter.Network.Links, link => link.ResolvedMetres = null);
        for (int i = 0; i < links.Length; i++)
        {
            links[i].ResolvedMetres = count?.ResolvedMetres[i];
        }
    }
}
