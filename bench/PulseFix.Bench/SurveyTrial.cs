using MathNet.Numerics.Distributions;
using PulseFix.Calibration;
using PulseFix.Estimation;

namespace PulseFix.Bench;

/// <summary>A simulated site whose anchors range to one another. Its errors are drawn from other laws than a survey assumes.</summary>
/// <param name="Anchors">How many there are.</param>
/// <param name="HeightSpanMetres">How far their heights differ; the highest hang at 2.5 m or more.</param>
/// <param name="MissingShare">The share of the links that are not measured. Long ones go first.</param>
/// <param name="BlockedShare">The share of the others that read 0.3 to 3 m long.</param>
internal sealed record SurveyTrial(int Anchors, double HeightSpanMetres, double MissingShare, double BlockedShare)
{
    /// <summary>The true anchors, and a surveyor's result for them.</summary>
    /// <param name="seed">Chooses the layout and its errors.</param>
    /// <param name="know">What the user knows of the anchor with this index.</param>
    public (Point[] Truth, Survey Survey) Run(int seed, Func<int, Point, KnownAnchor?>? know = null)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double width = Between(2.5, 5) * Math.Sqrt(Anchors), depth = width * Between(0.5, 1), top = Math.Max(2.5, HeightSpanMetres);
        var truth = new Point[Anchors];
        for (int i = 0; i < Anchors; i++)
        {
            // The first four stand near the corners, as people mount them.
            truth[i] = new(
                width * (i < 4 ? (i % 2) + Between(-0.1, 0.1) : Between(0, 1)),
                depth * (i < 4 ? (i / 2) + Between(-0.1, 0.1) : Between(0, 1)),
                top - (HeightSpanMetres * (random.Next(2) == 0 ? Between(0, 0.2) : Between(0.6, 1))));
        }

        double offset = Between(-0.2, 0.3), sigma = Between(0.02, 0.1);
        double[] boards = [.. truth.Select(_ => Normal.Sample(random, 0, 0.03))];
        var pairs = Enumerable.Range(0, Anchors)
            .SelectMany(a => Enumerable.Range(0, a).Select(b => (A: a, B: b, Metres: truth[a].DistanceTo(truth[b]))))
            .OrderBy(pair => pair.Metres * Between(0.5, 1.5))
            .ToList();
        var surveyor = new Surveyor(new([.. truth.Select((place, i) => know?.Invoke(i, place)).OfType<KnownAnchor>()]));
        foreach (var (a, b, metres) in pairs.Take((int)Math.Ceiling(pairs.Count * (1 - MissingShare))))
        {
            double detour = random.NextDouble() < BlockedShare ? Between(0.3, 3) : 0;
            double length = metres + offset + boards[a] + boards[b] + Normal.Sample(random, 0, sigma) + detour;
            for (int sample = 0; sample < 10; sample++)
            {
                surveyor.Push(new TwoWayRange(sample, $"{a}", $"{b}", Normal.Sample(random, length, 0.03)));
            }
        }

        return (truth, surveyor.Solve());
    }

    /// <summary>Each anchor's error, after the rigid motion that fits best unless the frame was known.</summary>
    public static (SurveyedAnchor Anchor, Point Error)[] Errors(Survey survey, Func<string, Point> truth, bool aligns)
    {
        Point[] found = [.. survey.Anchors.Select(anchor => anchor.Position)], real = [.. survey.Anchors.Select(each => truth(each.Id))];
        var move = aligns ? Rigid.Fit(real, found, keepsHeights: false) : point => point;
        return [.. survey.Anchors.Select((anchor, i) => (anchor, found[i] - move(real[i])))];
    }
}
