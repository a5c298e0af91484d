namespace PulseFix.Positioning.Phase;

/// <summary>The σ of each coordinate of the survey, that of each path's phase, and whether all paths to the agent have a delay.</summary>
internal readonly record struct LastingErrors(double SurveyMetres, double PathRadians, bool AreAllDelayed);

/// <summary>
/// The errors of a carrier phase. "Measured" means on the rail recording of docs/carrier-phase.md, with DW1000s on clear paths.
/// </summary>
internal static class PhaseErrors
{
    /// <summary>The noise of one reception, until the run has shown its own. Measured: 0.1 rad.</summary>
    public const double FirstNoiseRadians = 0.15;

    /// <summary>The variance that a path's lasting error gains over a metre of travel (measured: 1 to 2 mm), and in a second.</summary>
    public const double PathVariancePerMetre = 0.0015 * 0.0015;
    public const double PathVariancePerSecond = 0.0003 * 0.0003;

    /// <summary>
    /// What all of a sender's links gain together over a metre of travel. An error of 6 cm in its place or the agent's, seen from 4 m,
    /// changes their length by so much.
    /// </summary>
    public const double SenderVariancePerMetre = 0.015 * 0.015;

    /// <summary>A height that the user gives is good to 2 cm, and a floor is as uneven within a few metres.</summary>
    public const double HeightVariance = 0.02 * 0.02;
    public const double UnevenMetres = 3;

    /// <summary>
    /// A slip, or a thin obstacle, lengthens the path to the agent about alike on both carriers, so that it passes for a move. Its
    /// variance is that of a random part of a cycle.
    /// </summary>
    public const double DelayVariance = 0.025 * 0.025;

    /// <summary>The variance of a state of which nothing is known: far more than a wavelength, or any error of a track.</summary>
    public const double UnknownVariance = 100;

    /// <summary>A row is rejected beyond this many σ from its prediction, as in the tracker.</summary>
    private const double GateSigmas = 3.5;

    /// <summary>Echoes and antennas turn the phase of each path on each carrier by a lasting angle of this σ. Measured: 0.17 rad.</summary>
    private const double PathSigmaRadians = 0.2;

    /// <summary>A room with stronger echoes, and its odds against one like the measured; and those of a delay on every path.</summary>
    private const double EchoingSigmaRadians = 0.45;
    private const double EchoingOdds = 0.2;
    private const double DelayedOdds = 0.05;

    /// <summary>The odds of each worse survey against the one that is stated. People flatter their surveys.</summary>
    private const double WorseSurveyOdds = 0.01;

    /// <summary>
    /// From a laser to a sagging tape. No better survey is assumed unless it is stated: a shift of all anchors cannot show.
    /// </summary>
    private static readonly double[] UsualSurveysMetres = [0.01, 0.02, 0.04, 0.08];

    /// <summary>What is assumed when too many counts fit to be weighed. That begins at a survey of about 5 cm.</summary>
    public static LastingErrors Unresolvable { get; } = new(0.05, PathSigmaRadians, AreAllDelayed: false);

    public static bool IsBeyondGate(double innovation, double variance) => innovation * innovation > GateSigmas * GateSigmas * variance;

    /// <summary>The sizes that a site's lasting errors may have, each with its odds.</summary>
    public static (LastingErrors Errors, double Odds)[] Cases(Site site)
    {
        double[] surveys = site.SurveySigmaMetres is { } stated
            ? [stated, .. UsualSurveysMetres.Where(usual => usual > 1.5 * stated)]
            : UsualSurveysMetres;
        var best = new LastingErrors(surveys[0], PathSigmaRadians, AreAllDelayed: false);
        double worseOdds = site.SurveySigmaMetres is null ? 1 : WorseSurveyOdds;
        return
        [
            (best, 1),
            (best with { PathRadians = EchoingSigmaRadians }, EchoingOdds),
            (best with { AreAllDelayed = true }, DelayedOdds),
            .. surveys.Skip(1).Select(sigma => (best with { SurveyMetres = sigma }, worseOdds)),
        ];
    }
}
