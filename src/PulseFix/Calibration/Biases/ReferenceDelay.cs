using PulseFix.Estimation;

namespace PulseFix.Calibration.Biases;

/// <summary>
/// Finds what must be added to a reference's times to put them on the log's clock. The agent's own track gives it roughly, however large
/// it is. That track trails the agent a little, so the rows themselves give the rest.
/// </summary>
internal static class ReferenceDelay
{
    private const double RoughStepSeconds = 0.1;
    private const int MostLags = 400_000;
    private const int Samples = 300;

    /// <summary>A fix this far from the reference counts as half a match, or at its own radius if that is larger.</summary>
    private const double MatchMetres = 0.3;

    /// <summary>Clocks that agree are the usual case, so they are believed unless a delay matches better by this share.</summary>
    private const double Advantage = 0.03;

    /// <summary>The search among the rows reaches 2.5 s, since biased fixes can mislead the first one.</summary>
    private const int StepsEachWay = 25;
    private const int MostRounds = 2000;

    /// <summary>The scale of the Cauchy loss on a path's error: that of a cluttered room.</summary>
    private const double ErrorScaleMetres = 0.1;

    /// <summary>
    /// A delay within this many σ of none is taken for none. The σ supposes that anchors err independently, and errors that they share
    /// have passed for a delay of 4.5 σ.
    /// </summary>
    private const double TellingSigmas = 5;

    /// <param name="site">The site.</param>
    /// <param name="agents">Each agent's log, and its reference as given.</param>
    /// <param name="lessonAt">The lesson under a delay.</param>
    public static double Find(Site site, IReadOnlyList<(AgentLog Log, KnownPlaces Reference)> agents, Func<double, Lesson> lessonAt)
    {
        double rough = FromTracks(agents);
        rough += FromRounds(site, lessonAt(rough));
        var (further, sigma) = DelayRegression.Solve(site, lessonAt(rough));
        return sigma > RoughStepSeconds ? rough : Math.Abs(rough + further) > TellingSigmas * sigma ? rough + further : 0;
    }

    private static double FromTracks(IReadOnlyList<(AgentLog Log, KnownPlaces Reference)> agents)
    {
        var (log, reference) = agents.MaxBy(agent => agent.Log.OwnTrack.Length);
        if (log.OwnTrack is not [var first, .., var last])
        {
            return 0;
        }

        double start = reference.Points[0].TimeSeconds, end = reference.Points[^1].TimeSeconds;
        double ownSpan = last.TimeSeconds - first.TimeSeconds, step = Math.Max(RoughStepSeconds, (ownSpan + end - start) / MostLags);
        var own = new KnownPlaces(log.OwnTrack);
        var places = new Point?[(int)(ownSpan / step) + 1];
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = own.At(first.TimeSeconds + (i * step));
        }

        double scale = Math.Max(MatchMetres, Robust.Median([.. log.Fixes.Select(fix => fix.Radius95Metres).OfType<double>()]));
        double[] matches = new double[places.Length + (int)((end - start) / step) + 1];
        foreach (var (seconds, _, position) in reference.Sample(Math.Max(step, Math.Min(ownSpan, end - start) / Samples)))
        {
            var lags = matches.AsSpan((int)Math.Round((end - seconds) / step));
            for (int i = 0; i < Math.Min(places.Length, lags.Length); i++)
            {
                lags[i] += (places[i] - position) / scale is { } miss ? 1 / (1 + miss.Dot(miss)) : 0;
            }
        }

        double best = matches.Max(), none = Math.Round((end - first.TimeSeconds) / step);
        return none >= 0 && none < matches.Length && matches[(int)none] >= (1 - Advantage) * best
            ? 0
            : first.TimeSeconds - end + (step * Array.IndexOf(matches, best));
    }

    /// <summary>The further delay under which the anchors' errors vary least. It is 0 where the agent only rests.</summary>
    private static double FromRounds(Site site, Lesson lesson)
    {
        var rounds = lesson.Thinned(MostRounds);
        var delays = Enumerable.Range(-StepsEachWay, (2 * StepsEachWay) + 1).OrderBy(Math.Abs).Select(steps => steps * RoughStepSeconds);
        return delays.MinBy(delay => Spread(site, rounds, delay, lesson.HasOffset));
    }

    private static double Spread(Site site, LessonRound[] rounds, double delay, bool hasOffset)
    {
        Dictionary<int, List<double>> byAnchor = [];
        foreach (var (round, seconds, _, places) in rounds)
        {
            var moved = round.Position + (places.At(seconds - delay) - places.At(seconds) ?? default);
            double[] errors = [.. round.Metres];
            for (int i = 0; i < errors.Length; i++)
            {
                var anchor = site.Anchors[round.Anchors[i]].Position;
                errors[i] += anchor.DistanceTo(round.Position) - anchor.DistanceTo(moved);
            }

            double offset = hasOffset ? errors.Average() : 0;
            for (int i = 0; i < errors.Length; i++)
            {
                byAnchor.TryAdd(round.Anchors[i], []);
                byAnchor[round.Anchors[i]].Add((errors[i] - offset) / ErrorScaleMetres);
            }
        }

        return byAnchor.Values.Sum(errors =>
            Robust.Median([.. errors]) is var usual ? errors.Sum(error => Math.Log(1 + ((error - usual) * (error - usual)))) : 0);
    }
}
