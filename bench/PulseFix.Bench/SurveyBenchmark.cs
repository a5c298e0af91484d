using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;
using PulseFix.Calibration;
using PulseFix.Estimation;
using PulseFix.Formats;

namespace PulseFix.Bench;

/// <summary>How near a survey comes to the truth, and how honest its bounds are.</summary>
internal sealed class SurveyBenchmark() : Benchmark("survey", "Errors and bounds of surveys, on recordings and [N] simulated sites a row")
{
    /// <summary>An anchor that is this far off, and twice as far as its bounds allow, is plainly wrong.</summary>
    private const double WrongMetres = 0.5;

    /// <summary>The one recording with a range for every pair, which the baseline needs.</summary>
    private const string Poles = "survey/poles/rangingtest";

    public override void Run(string scratch, string[] args)
    {
        string[] recordings = [Poles, "loco", "grid/agent-72", "grid/agent-73"];
        foreach (string folder in recordings.Intersect(FindRecordings(recordings)))
        {
            Recording(folder, folder == "loco" ? "sniffer.yaml" : "log.csv");
            if (folder == Poles)
            {
                Console.WriteLine($"  classical scaling: {Peer.Figures("scaling", DataFolder.PathOf(folder))["rms_m"]:0.000} m RMS");
            }
        }

        int sites = args is [var count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 24;
        Console.WriteLine("\nSimulated. Errors and bounds are medians across, in metres. A wrong site has an anchor plainly off.");
        Console.WriteLine("anchors known   links   error  bound  inside across  in height  determined  wrong  of them unwarned  seconds");
        foreach (int anchors in (int[])[4, 6, 8, 12, 20, 50])
        {
            foreach (bool isKnown in (bool[])[false, true])
            {
                foreach (bool isHard in (bool[])[false, true])
                {
                    Simulated(anchors, isKnown, isHard, anchors > 20 ? Math.Max(1, sites / 4) : sites);
                }
            }
        }
    }

    private static void Recording(string folder, string log)
    {
        string path = DataFolder.PathOf(folder);
        var surveyor = new Surveyor();
        using var reader = LogReader.Open(Path.Combine(path, log));
        reader.ReadTo(surveyor);
        var survey = surveyor.Solve();
        var truth = SiteFile.Read(Path.Combine(path, "anchors.csv")).Anchors.ToDictionary(anchor => anchor.Id, anchor => anchor.Position);
        var errors = SurveyTrial.Errors(survey, id => truth[id], aligns: true);
        Point[] real = [.. survey.Anchors.Select(anchor => truth[anchor.Id])];
        var move = Rigid.Fit(real, [.. survey.Anchors.Select(anchor => anchor.Position)], keepsHeights: false);
        Point Turned(Point axis) => move(axis) - move(default);
        bool isMirrored = Turned(new(1, 0, 0)).Cross(Turned(new(0, 1, 0))).Dot(Turned(Rigid.Up)) < 0;
        string mirror = survey.Anchors.All(anchor => anchor.Position.Z == 0) ? "flat" : isMirrored ? "mirrored" : "not mirrored";
        Console.WriteLine(
            $"{folder}: {errors.Select(each => each.Error.Length).RootMeanSquare():0.000} m RMS, {mirror}; "
            + $"{errors.Count(each => IsInsideAcross(each) && IsInsideInHeight(each))} of {errors.Length} inside their bounds; "
            + string.Join(' ', survey.Notices.Select(notice => notice.Code).Distinct()));
    }

    private static void Simulated(int anchors, bool isKnown, bool isHard, int sites)
    {
        var clock = Stopwatch.StartNew();
        var runs = Enumerable.Range(0, sites).Select(seed =>
        {
            double span = (seed % 4) switch { 0 => 0, 1 => 0.7, 2 => 2.2, _ => 5 };
            double missing = !isHard || anchors < 6 ? 0 : Math.Min(0.02 * anchors, 0.7), blocked = isHard ? 0.1 * (1 + (seed % 3)) : 0;
            var (truth, survey) = new SurveyTrial(anchors, span, missing, blocked).Run((1000 * anchors) + seed, isKnown ? Know : null);
            var errors = SurveyTrial.Errors(survey, id => truth[int.Parse(id, CultureInfo.InvariantCulture)], aligns: !isKnown);
            return (survey.IsDetermined, Errors: errors);
        }).ToList();
        var all = runs.SelectMany(run => run.Errors).Where(each => each.Anchor.Radius95Metres > 0).ToList();
        var wrong = runs.FindAll(run => run.Errors.Any(IsWrong));
        Console.WriteLine(
            $"{anchors,7} {(isKnown ? "some" : "nothing"),-7} {(isHard ? "hard" : "clear"),-6} "
            + $"{all.Select(each => each.Error.HorizontalLength).Median(),6:0.00} "
            + $"{all.Select(each => each.Anchor.Radius95Metres).Median(),6:0.00} "
            + $"{all.Count(IsInsideAcross) / (double)all.Count,14:0 %} {all.Count(IsInsideInHeight) / (double)all.Count,10:0 %} "
            + $"{runs.Count(run => run.IsDetermined),8}/{sites,-2} {wrong.Count,6} {wrong.Count(run => run.IsDetermined),17} "
            + $"{clock.Elapsed.TotalSeconds / sites,8:0.0}");
    }

    /// <summary>Three corners, and every height.</summary>
    private static KnownAnchor Know(int anchor, Point place) =>
        new($"{anchor}") { X = anchor < 3 ? place.X : null, Y = anchor < 3 ? place.Y : null, Z = place.Z };

    private static bool IsInsideAcross((SurveyedAnchor Anchor, Point Error) each) =>
        each.Error.HorizontalLength <= each.Anchor.Radius95Metres;

    private static bool IsInsideInHeight((SurveyedAnchor Anchor, Point Error) each) =>
        Math.Abs(each.Error.Z) <= each.Anchor.Vertical95Metres;

    private static bool IsWrong((SurveyedAnchor Anchor, Point Error) each) =>
        each.Error.HorizontalLength > Math.Max(WrongMetres, 2 * each.Anchor.Radius95Metres)
        || Math.Abs(each.Error.Z) > Math.Max(WrongMetres, 2 * each.Anchor.Vertical95Metres);
}
