using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Locating;

/// <summary>The fixes to which the carrier phase added the same, in words.</summary>
internal sealed record PhaseShare(string Code, string RestsOn, string Why, long Fixes, double Share);

/// <summary>Counts a run's fixes by what the carrier phase added to them, and puts that into words.</summary>
internal sealed class PhaseTally
{
    private const string Smoothed = "stamps, smoothed by phase";

    private static readonly (PhaseUse Use, string Code, string RestsOn, string Why)[] Words =
    [
        (PhaseUse.WholeCycles, "whole_cycles", "phase", "one count of whole cycles fits both carriers clearly best"),
        (PhaseUse.RoughSurvey, "rough_survey", Smoothed, "the survey is too rough for whole cycles to do better"),
        (PhaseUse.CyclesInDoubt, "cycles_in_doubt", Smoothed, "no count fits clearly: a rough survey, echoes or slips"),
        (PhaseUse.OneCarrier, "one_carrier", Smoothed, "one carrier cannot tell the whole cycles"),
        (PhaseUse.Unproven, "unproven", "stamps", "neither whole cycles nor a move had borne the phase out yet"),
        (PhaseUse.NoLock, "no_lock", "stamps", "too few paths had a steady phase: gaps, turns, noise or slow rounds"),
        (PhaseUse.NoBase, "no_base", "stamps", "no anchor logged the phase of the same packets"),
        (PhaseUse.None, "none", "stamps", "the agent's rows had no usable phase"),
    ];

    private readonly long[] counts = new long[Words.Length];

    /// <summary>Each use that occurred, the best first; none if no agent had a phase.</summary>
    public IEnumerable<PhaseShare> Uses =>
        from words in Words
        let fixes = counts[(int)words.Use]
        where fixes > 0 && counts[(int)PhaseUse.None] < counts.Sum()
        select new PhaseShare(words.Code, words.RestsOn, words.Why, fixes, fixes / (double)counts.Sum());

    public void Add(in Fix fix) => counts[(int)fix.Phase] += fix.Position is null ? 0 : 1;

    /// <summary>Adds a section to a page, if any agent had a phase.</summary>
    public HtmlPage AddTo(HtmlPage page, Site site)
    {
        if (!Uses.Any())
        {
            return page;
        }

        string survey = site.SurveySigmaMetres is { } sigma
            ? $"A radius from phase allows for the stated error of the survey, {Quantity.Metres(sigma)} on each coordinate."
            : "The site has no survey_sigma_m, so a radius from phase allows for 0.010 m, or more if the phases show it.";
        return page.Heading("Carrier phase")
            .Table(["fixes rest on", "share", "why"], Uses.Select(use => new[] { use.RestsOn, Quantity.Percent(use.Share), use.Why }))
            .Paragraph(survey);
    }
}
