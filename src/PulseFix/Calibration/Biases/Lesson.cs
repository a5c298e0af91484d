using PulseFix.Estimation;
using PulseFix.Positioning.Correction;

namespace PulseFix.Calibration.Biases;

/// <summary>A round of errors, when it was, the fold that holds it out, and the places of its agent.</summary>
internal sealed record LessonRound(ErrorRound Errors, double Seconds, int Fold, KnownPlaces Places);

/// <summary>
/// What there is to learn from: the rounds of errors at the known places, and what the pairs leave over. The way is cut into stretches of
/// equal length, which are dealt out to the folds in turn. A rest is never cut, so no spot is tested on itself.
/// </summary>
internal sealed class Lesson
{
    public const int Folds = 4;
    private const int StretchesForFold = 3;

    /// <summary>Travel is counted in steps of this length, so that the jitter of an agent at rest is none.</summary>
    private const double StrideMetres = 0.3;

    /// <summary>Places this far apart on the map are different ones.</summary>
    public const double ApartMetres = 0.5;

    /// <summary>The median of fewer rows is as noisy as a pair's bias is large.</summary>
    private const int FewestPairRows = 30;

    private readonly List<LessonRound> rounds = [];
    private readonly Dictionary<(int Low, int High), List<(int Round, double Metres)>> closures = [];

    public Lesson(Site site, IReadOnlyList<(AgentLog Log, KnownPlaces Places)> agents, RowKind kind)
    {
        Kind = kind;
        foreach (var (log, places) in agents)
        {
            Read(site, log, places);
        }

        DealOut();
    }

    public RowKind Kind { get; }

    public bool HasOffset => Kind != RowKind.Ranges;

    /// <summary>Each agent's in order of time.</summary>
    public IReadOnlyList<LessonRound> Rounds => rounds;

    public double Seconds => rounds.Sum(round => round.Errors.Seconds);

    /// <summary>At most so many of its rounds, evenly spread.</summary>
    public LessonRound[] Thinned(int most) => [.. rounds.Where((_, i) => i % (1 + (rounds.Count / most)) == 0)];

    /// <summary>How many different places it visits, counted up to a limit.</summary>
    public int CountPlaces(int most)
    {
        List<Point> places = [];
        foreach (var place in rounds.Select(round => round.Errors.Position).TakeWhile(_ => places.Count < most))
        {
            if (places.TrueForAll(other => (other - place).HorizontalLength >= ApartMetres))
            {
                places.Add(place);
            }
        }

        return places.Count;
    }

    /// <summary>The median of what each pair's differences leave over in some folds. Pairs with few rows there are left out.</summary>
    public Dictionary<(int Low, int High), double> PairBiases(Func<int, bool> takesFold) => closures
        .Select(pair => (pair.Key, Metres: pair.Value.Where(row => takesFold(rounds[row.Round].Fold)).Select(row => row.Metres).ToArray()))
        .Where(pair => pair.Metres.Length >= FewestPairRows)
        .ToDictionary(pair => pair.Key, pair => Robust.Median(pair.Metres));

    private void Read(Site site, AgentLog log, KnownPlaces places)
    {
        var builder = new ErrorRounds(site, Kind == RowKind.Differences ? AddClosure : null);
        double lastSeconds = 0;
        foreach (var (row, seconds) in log.Rows)
        {
            Add(places.At(seconds) is { } place ? builder.Add(row, place) : builder.Close());
            lastSeconds = seconds;
        }

        Add(builder.Close());

        void Add(ErrorRound? round)
        {
            if (round is not null)
            {
                rounds.Add(new(round, lastSeconds - (round.Seconds / 2), 0, places));
            }
        }
    }

    private void AddClosure(int from, int to, double metres)
    {
        var pair = (Math.Min(from, to), Math.Max(from, to));
        closures.TryAdd(pair, []);
        closures[pair].Add((rounds.Count, to > from ? metres : -metres));
    }

    private void DealOut()
    {
        int[] strides = new int[rounds.Count];
        for (int i = 1, from = 0; i < rounds.Count; i++)
        {
            bool hasMoved = rounds[i].Errors.Position.DistanceTo(rounds[from].Errors.Position) >= StrideMetres;
            strides[i] = strides[i - 1] + (hasMoved ? 1 : 0);
            from = hasMoved ? i : from;
        }

        double stridesForStretch = Math.Max(1, (strides.LastOrDefault() + 1.0) / (Folds * StretchesForFold));
        for (int i = 0; i < rounds.Count; i++)
        {
            rounds[i] = rounds[i] with { Fold = (int)(strides[i] / stridesForStretch) % Folds };
        }
    }
}
