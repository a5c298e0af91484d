using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Monitoring;

/// <summary>
/// Says when an anchor should have been heard. Where anchors overhear, or the site is no more than one track uses, that is always. In a
/// large site whose rows all come from agents, it is only while one is near. Times are those in which some anchor is heard.
/// </summary>
internal sealed class Earshot(Site site)
{
    /// <summary>A DW1000 on its fastest settings reaches this far through a light wall.</summary>
    private const double NearMetres = 15;

    /// <summary>One fix in so many is looked at. It is a prime, so that agents whose fixes come in turn all get theirs.</summary>
    private const int Stride = 7;

    private readonly (double First, double Last)?[] nearAt = new (double, double)?[site.Anchors.Count];
    private long fixes;

    public bool AnchorsOverhear { get; set; }

    private bool IsEverywhere => AnchorsOverhear || site.Anchors.Count <= TrackFilter.MostPaths;

    public void Note(in Fix fix, double seconds)
    {
        if (IsEverywhere || fix is not { Status: FixStatus.Ok, Position: { } position } || fixes++ % Stride != 0)
        {
            return;
        }

        for (int anchor = 0; anchor < nearAt.Length; anchor++)
        {
            if (site.Anchors[anchor].Position.DistanceTo(position) < NearMetres)
            {
                nearAt[anchor] = (nearAt[anchor]?.First ?? seconds, seconds);
            }
        }
    }

    /// <summary>The first and the last time up to now at which an anchor should have been heard; null if there was none.</summary>
    public (double First, double Last)? Of(int anchor, double seconds) => IsEverywhere ? (0, seconds) : nearAt[anchor];

    /// <summary>Whether it is a fault that an anchor was never heard. While no agent has been placed, any may be why.</summary>
    public bool Misses(int anchor) => IsEverywhere || fixes == 0 || nearAt[anchor] is not null;
}
