using PulseFix.Estimation;
using PulseFix.Positioning.Correction;

namespace PulseFix.Calibration.Biases;

/// <summary>
/// Teaches a calibration once for each fold, without that fold, and tries it on the rounds that it has not seen. That tells how much of
/// the map repeats, and how much of a path's error is taken off.
/// </summary>
internal sealed class CrossValidation
{
    /// <summary>The scale of the Cauchy weights that keep detours out of these figures.</summary>
    private const double ScaleMetres = 0.15;

    private readonly Site site;
    private readonly Lesson lesson;
    private readonly BiasMap[] maps;

    public CrossValidation(Site site, Lesson lesson, Unknowns unknowns, CancellationToken cancel)
    {
        this.site = site;
        this.lesson = lesson;
        BiasFit Fit(int? heldOut)
        {
            cancel.ThrowIfCancellationRequested();
            return new(site, lesson, unknowns, heldOut);
        }

        BiasFit[] fits = [.. Enumerable.Range(0, Lesson.Folds).Select(fold => Fit(fold))];
        Trial[] trials = [.. fits.SelectMany((fit, fold) => Try(fit, lesson.Rounds.Where(round => round.Fold == fold)))];
        double gain = MapGain(trials);

        // A locator learns the offset of ranges by itself, so taking that off is no gain, wherever rounds are large enough to tell.
        var free = unknowns with { HasOffset = unknowns.HasOffset || trials.Any(trial => trial.Round.Anchors.Length > unknowns.Count + 1) };
        double before = Sigma(trials.Select(trial => trial.Round), free);
        double after = Sigma(trials.Select(trial => trial.Round with { Metres = trial.After(gain) }), free);
        SiteCalibration Finish(BiasFit fit) =>
            fit.ToCalibration(gain) with { SigmaBeforeMetres = BiasFit.Rounded(before), SigmaAfterMetres = BiasFit.Rounded(after) };
        maps = [.. fits.Select(fit => new BiasMap(site, Finish(fit)))];
        Whole = Finish(Fit(null));
        PairSigmas = TryPairs();
    }

    /// <summary>The calibration that all folds teach.</summary>
    public SiteCalibration Whole { get; }

    /// <summary>
    /// The RMS of the pairs' own errors on held-out stretches, without and with their biases; null if there are no pairs.
    /// </summary>
    public (double Before, double After)? PairSigmas { get; }

    /// <summary>For each time of one agent's run, the calibration that has not seen the stretch there.</summary>
    public Func<double, BiasMap> HeldOutOver(KnownPlaces agent)
    {
        LessonRound[] rounds = [.. lesson.Rounds.Where(round => round.Places == agent).OrderBy(round => round.Seconds)];
        double[] ends = [.. rounds.Select(round => round.Seconds + (round.Errors.Seconds / 2))];
        return seconds =>
        {
            int found = Array.BinarySearch(ends, seconds);
            return maps[rounds.ElementAtOrDefault(Math.Min(found < 0 ? ~found : found, ends.Length - 1))?.Fold ?? 0];
        };
    }

    /// <summary>The regression of what the biases leave on what the map predicts. A map of noise gets 0.</summary>
    private static double MapGain(Trial[] trials)
    {
        double products = 0, squares = 0;
        foreach (var (left, mapped) in trials.SelectMany(trial => trial.Left.Zip(trial.Mapped)))
        {
            double weight = 1 / (1 + Math.Pow((left - mapped) / ScaleMetres, 2));
            products += weight * left * mapped;
            squares += weight * mapped * mapped;
        }

        return squares > 0 ? Math.Clamp(products / squares, 0, 1) : 0;
    }

    private (double Before, double After)? TryPairs()
    {
        List<(double Seen, double Left)> pairs = [];
        for (int fold = 0; fold < Lesson.Folds; fold++)
        {
            var taught = lesson.PairBiases(other => other != fold);
            var unseen = lesson.PairBiases(other => other == fold);
            pairs.AddRange(unseen.Select(pair => (pair.Value, pair.Value - taught.GetValueOrDefault(pair.Key))));
        }

        return pairs is [] ? null
            : (Math.Sqrt(pairs.Average(pair => pair.Seen * pair.Seen)), Math.Sqrt(pairs.Average(pair => pair.Left * pair.Left)));
    }

    private IEnumerable<Trial> Try(BiasFit fit, IEnumerable<LessonRound> unseen)
    {
        var here = new MapReading(new(site, fit.ToCalibration(mapGain: 1)));
        foreach (var round in unseen.Select(round => round.Errors))
        {
            here.MoveTo(round.Position);
            double[] mapped = Array.ConvertAll(round.Anchors, anchor => here[anchor] - here.Map.BiasOf(anchor) ?? 0);
            yield return new(round, fit.Biases.Left(round), mapped);
        }
    }

    /// <summary>
    /// The σ of a clear path, from the median of what each round's unknowns leave; NaN if no round has an anchor to spare.
    /// </summary>
    private double Sigma(IEnumerable<ErrorRound> rounds, Unknowns free)
    {
        double[] misses =
        [
            .. rounds.Where(round => round.Anchors.Length > free.Count).SelectMany(round =>
                Parity.LeftOutErrors(site, round, free, ScaleMetres).Where(double.IsFinite)
                    .Select(metres => Math.Abs(metres) * Math.Sqrt(1 - (free.Count / (double)round.Anchors.Length)))),
        ];
        return misses is [] ? double.NaN : Robust.SigmaForMedianMiss * Robust.Median(misses);
    }

    /// <summary>A round that was held out, what the lasting biases leave of it, and what the map predicts of that.</summary>
    private sealed record Trial(ErrorRound Round, double[] Left, double[] Mapped)
    {
        public double[] After(double mapGain) => [.. Left.Zip(Mapped, (left, mapped) => left - (mapGain * mapped))];
    }
}
