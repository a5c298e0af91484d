namespace PulseFix.Positioning.Correction;

/// <summary>
/// Tests a calibration against one agent's rounds. It has stopped fitting an anchor that keeps reading far from where the others put it,
/// and it has stopped fitting altogether when the rounds agree better without it. Both are counted as shares of the recent rounds, so that
/// neither noise nor someone walking past decides. A calibration that fits again is taken back.
/// </summary>
internal sealed class FitMonitor(Site site, SiteCalibration calibration, bool heightKnown)
{
    /// <summary>Longer than a passer-by blocks a path.</summary>
    private const double AveragingSeconds = 6;

    /// <summary>The shares of rounds against it at which it is set aside and taken back. A new agent starts between the two.</summary>
    private const double AsideShare = 0.8;
    private const double BackShare = 0.4;
    private const double FirstShare = 0.5;

    /// <summary>At this share or less it counts as borne out in full.</summary>
    private const double SoundShare = 0.25;

    /// <summary>
    /// The others' view of an anchor scatters by about 1.5 σ of a path, so this is missed by chance in one round of twenty.
    /// </summary>
    private const double MissSigmas = 3;
    private const double LeastMissMetres = 0.08;

    /// <summary>
    /// The log-odds by which a round must be better without the corrections to count against them. Small ones do no harm.
    /// </summary>
    private const double HarmCost = 1;

    /// <summary>The σ of what varies from place to place, which is left where the map has faded. Measured in the flights.</summary>
    private const double UnmappedSigmaMetres = 0.05;

    private readonly Unknowns unknowns = new(HasOffset: true, MayMove: true, heightKnown);
    private readonly Dictionary<int, Tally> anchors = [];
    private Tally whole = new(FirstShare, IsAside: false);
    private int anchorsAside;

    /// <summary>Whether all of it is set aside.</summary>
    public bool IsWholeAside => whole.IsAside;

    /// <summary>From 0 to 1: how well the rounds bear it out for all the anchors that are heard. It stays 0 with none to spare.</summary>
    public double Assurance { get; private set; }

    public bool IsAside(int anchor) => whole.IsAside || (anchorsAside > 0 && anchors.GetValueOrDefault(anchor).IsAside);

    /// <summary>Judges a round, and returns the anchors that it sets aside, each with its error as the others see it.</summary>
    /// <param name="corrected">The errors that all the corrections leave.</param>
    /// <param name="corrections">What was taken off each of its anchors.</param>
    /// <param name="coverage">How well its place is taught.</param>
    public List<(int Anchor, double Metres)> Judge(ErrorRound corrected, double[] corrections, double coverage)
    {
        List<(int, double)> setAside = [];
        if (corrected.Anchors.Length <= unknowns.Count)
        {
            Assurance = 0;
            return setAside;
        }

        double sigma = double.Hypot(calibration.SigmaAfterMetres, Math.Sqrt(1 - coverage) * UnmappedSigmaMetres);
        double missMetres = Math.Max(MissSigmas * sigma, LeastMissMetres);
        var raw = corrected with { Metres = [.. corrected.Metres.Zip(corrections, (left, taken) => left + taken)] };
        double[] errors = Parity.LeftOutErrors(site, corrected, unknowns, missMetres);
        double rate = 1 - Math.Exp(-corrected.Seconds / AveragingSeconds);
        double harm = Cost(errors, missMetres) - Cost(Parity.LeftOutErrors(site, raw, unknowns, missMetres), missMetres);
        whole = whole.After(harm > HarmCost, rate);
        double worst = whole.Share;
        foreach (var (anchor, metres) in corrected.Anchors.Zip(errors).Where(each => !double.IsNaN(each.Second)))
        {
            var before = anchors.GetValueOrDefault(anchor, new(FirstShare, IsAside: false));
            var after = anchors[anchor] = before.After(Math.Abs(metres) > missMetres, rate);
            worst = Math.Max(worst, after.Share);
            anchorsAside += (after.IsAside ? 1 : 0) - (before.IsAside ? 1 : 0);
            if (after.IsAside && !before.IsAside)
            {
                setAside.Add((anchor, metres));
            }
        }

        Assurance = Math.Clamp((FirstShare - worst) / (FirstShare - SoundShare), 0, 1);
        return setAside;
    }

    /// <summary>A Cauchy loss, so that a blocked path weighs alike with and without the corrections.</summary>
    private static double Cost(double[] errors, double missMetres) =>
        errors.Where(double.IsFinite).Sum(metres => Math.Log(1 + (metres * metres / (missMetres * missMetres))));

    /// <summary>The share of the recent rounds that spoke against the calibration.</summary>
    private readonly record struct Tally(double Share, bool IsAside)
    {
        public Tally After(bool isAgainst, double rate)
        {
            double share = double.Lerp(Share, isAgainst ? 1 : 0, rate);
            return new(share, share > (IsAside ? BackShare : AsideShare));
        }
    }
}
