using PulseFix.Clocks;
using PulseFix.Estimation;
using PulseFix.Positioning.Integrity;
using PulseFix.Positioning.Navigation;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// The stage after an agent's tracker that sharpens its fixes with the carrier phase. It exists only for agents whose rows have one.
/// </summary>
/// <remarks>
/// A phase of the wrong sign can be as steady as a true one, and even fit whole cycles. So nothing is used before a trial, in which both
/// signs are followed side by side, in degrees too if the values are large enough. A reading wins once it moves with the stamps, or its
/// whole cycles fit far better than the others'. The trial is opened again if it later fails to move with the stamps.
/// </remarks>
internal sealed class PhaseAid(Site site, bool heightKnown, Navigator navigator, PhaseCheck check)
{
    /// <summary>The tracker's error changes little within this time.</summary>
    private const double FollowSeconds = 0.05;

    /// <summary>Whole cycles win with this evidence, and so many times that of the other readings, once those have had this long.</summary>
    private const double WinningEvidence = 150;
    private const double WinningLead = 30;
    private const double LeadSeconds = 0.2;

    /// <summary>Any reading but the log's own needs this much more. Exchanged carriers, say, can pass for the other sign.</summary>
    private const double OtherReadingOdds = 0.1;

    /// <summary>After this long without a packet, or without a base, nothing is left to go on from.</summary>
    private const double LostSeconds = 2;

    /// <summary>Radians run to 2π, and a little beyond once a correction is taken off. Larger values may be degrees.</summary>
    private const double LargestRadians = 4 * Math.PI;
    private const double Degree = Math.PI / 180;

    private readonly List<PhaseLock> readings = [];
    private double heardAt = double.NegativeInfinity, baseHeardAt = double.NegativeInfinity, followedAt, largestPhase;
    private (PhaseLock? Reading, double Since) leader;

    /// <summary>What the logged phases are multiplied by; null during the trial.</summary>
    private double? radiansPerUnit;

    public void Push(in Observation packet)
    {
        double seconds = packet.OwnSeconds;
        if (Math.Abs(seconds - heardAt) > LostSeconds)
        {
            readings.Clear();
        }
        else if (seconds <= heardAt)
        {
            return;
        }

        heardAt = seconds;
        baseHeardAt = packet.Overheard!.Exists(stamp => stamp.Carrier.IsKnown) ? seconds : baseHeardAt;
        largestPhase = Math.Max(largestPhase, Math.Abs(packet.Carrier.Radians));
        bool isClear = IsClear(packet.Anchor);
        foreach (var reading in readings)
        {
            reading.Push(packet, isClear);
        }

        if (readings.Count == 0 || seconds - followedAt >= FollowSeconds)
        {
            Follow(seconds);
        }
    }

    /// <summary>The tracker's estimate for a time on the agent's clock, with all that the phase can add.</summary>
    public TrackEstimate Refine(in TrackEstimate track, double seconds)
    {
        if (seconds - heardAt > LostSeconds)
        {
            return track;
        }

        if (seconds - baseHeardAt > LostSeconds)
        {
            return track with { Phase = PhaseUse.NoBase };
        }

        var refined = radiansPerUnit is not null && readings is [var proven]
            ? proven.Refine(track, seconds)
            : track with { Phase = readings.Exists(reading => reading.IsLocked) ? PhaseUse.Unproven : PhaseUse.NoLock };
        return refined.Phase == PhaseUse.WholeCycles ? refined : AllowForSurvey(refined);
    }

    /// <summary>
    /// A survey that is too rough for whole cycles moves the stamps' position too. Among n anchors round the agent, errors of variance σ²
    /// move it by 2σ²/n on each axis.
    /// </summary>
    private TrackEstimate AllowForSurvey(in TrackEstimate estimate)
    {
        double sigma = Math.Max(site.SurveySigmaMetres ?? 0, readings is [var first, ..] ? first.SurveySigmaMetres : 0);
        double variance = 2 * sigma * sigma / Math.Max(1, estimate.AnchorCount);
        return estimate with { Covariance = estimate.Covariance + Symmetric3.Diagonal(variance, variance, heightKnown ? 0 : variance) };
    }

    private bool IsClear(int anchor)
    {
        foreach (var path in navigator.Usual.Filter is { } filter ? filter.Paths : [])
        {
            if (path.Anchor == anchor)
            {
                return path.IsTrusted;
            }
        }

        return false;
    }

    private void Follow(double seconds)
    {
        followedAt = seconds;
        if (seconds - baseHeardAt > LostSeconds || navigator.At(seconds) is not { } track)
        {
            readings.Clear();
            return;
        }

        readings.ForEach(reading => reading.Follow(track));
        if (radiansPerUnit is null && Winner(seconds) is { } winner)
        {
            readings.RemoveAll(reading => reading != winner);
            radiansPerUnit = winner.RadiansPerUnit;
            check.NoteReading(winner.RadiansPerUnit);
        }
        else if (readings is [{ MovesWithStamps: false }])
        {
            readings.Clear();
            radiansPerUnit = null;
        }

        if (readings.Count == 0)
        {
            readings.AddRange(Factors().Select(factor => new PhaseLock(new(site, heightKnown, track, seconds), factor)));
        }
    }

    private double[] Factors() =>
        radiansPerUnit is { } proven ? [proven] : largestPhase is > LargestRadians and <= 360 ? [1, -1, Degree, -Degree] : [1, -1];

    private PhaseLock? Winner(double seconds)
    {
        double total = readings.Sum(reading => reading.Evidence);
        var leading = readings.Find(reading => reading.MovesWithStamps != false
            && reading.Evidence * (reading.RadiansPerUnit == 1 ? 1 : OtherReadingOdds)
            > WinningEvidence + (WinningLead * (total - reading.Evidence)));
        leader = (leading, leading == leader.Reading ? leader.Since : seconds);
        return readings.Find(reading => reading.MovesWithStamps == true) ?? (seconds - leader.Since > LeadSeconds ? leading : null);
    }
}
