using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Monitoring;

/// <summary>Says in plain words why many fixes are not ok.</summary>
internal sealed class FixMonitor(Site site, TrackerSettings settings, NoticeBoard notices)
{
    /// <summary>A fault that touches less than this share of the fixes is not worth a notice.</summary>
    private const double NotableShare = 0.25;
    private const int FewestToJudge = 20;

    private readonly FaultRecord ambiguous = notices.RecordOf("ambiguous"), poor = notices.RecordOf("poor_geometry");
    private long placedFixes, ambiguousFixes, poorFixes, poorOutside;

    public void Count(in Fix fix)
    {
        if (fix.Position is not { } position)
        {
            return;
        }

        placedFixes++;
        double logSeconds = fix.TimeSeconds + notices.OriginSeconds;
        if (fix.Status == FixStatus.Ambiguous)
        {
            ambiguousFixes++;
            ambiguous.Add(logSeconds, logSeconds);
        }
        else if (fix.Status == FixStatus.PoorGeometry)
        {
            poorFixes++;
            poorOutside += site.AnchorBox.DistanceTo(position with { Z = site.AnchorBox.Min.Z }) > 0 ? 1 : 0;
            poor.Add(logSeconds, logSeconds);
        }
    }

    public void Review()
    {
        if (placedFixes < FewestToJudge)
        {
            return;
        }

        double share = ambiguousFixes / (double)placedFixes;
        if (share > NotableShare || ambiguous.Summary is not null)
        {
            string remedy = settings.HeightMetres is null
                ? "give the height (--height) or the site's [space]"
                : "give the site's [space], or add an anchor";
            notices.Finding("ambiguous", $"{100 * share:0} % of the fixes have a second solution that fits as well; {remedy}");
        }

        share = poorFixes / (double)placedFixes;
        if (share > NotableShare || poor.Summary is not null)
        {
            string cause = 2 * poorOutside > poorFixes ? "the agent is outside the anchors; put some beyond it"
                : settings.HeightMetres is null ? "the anchors lie near one plane; give the height (--height), or vary theirs"
                : "the anchors that are heard lie near one line; add one away from it";
            notices.Finding("poor_geometry", $"{100 * share:0} % of the fixes have poor geometry: {cause}");
        }
    }
}
