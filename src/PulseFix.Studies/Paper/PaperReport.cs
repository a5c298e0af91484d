using PulseFix.Formats;
using PulseFix.Reports.Pages;
using PulseFix.Studies.Definition;
using PulseFix.Studies.Results;

namespace PulseFix.Studies.Paper;

/// <summary>The table of the paper's claims, with which its report opens.</summary>
internal static class PaperReport
{
    public const string Title = "The paper's results, measured with PulseFix";

    private const string HowJudged =
        "Tests are made under both of the paper's rules for choosing a symbol, and at several Eb/N0 where the paper names none. One"
        + " holds or fails only if whole 95 % intervals say so, and \"better\" means lower by a fifth. An RMSE leaves out lost locks,"
        + " and passes only if under 5 % of frames and of locks are lost. A claim is reproduced if it holds under any of these"
        + " conditions, differs if it fails under all, and is otherwise inconclusive. The fewer it holds under, the more fragile it is.";

    private static readonly string[] Header = ["Claim", "Figure", "Test", "Measured", "Verdict", "Holds", "Fails"];

    public static IReadOnlyList<Claim> Judge(IReadOnlyList<StudyResult> studies)
    {
        var threshold = new ThresholdClaims(studies.Study("threshold"));
        return
        [
            threshold.AllAtOnce(),
            .. DelimiterClaims.Judge(studies),
            .. threshold.OfDrift(),
            .. threshold.OfBits(),
            .. threshold.OfPositions(),
            .. RepetitionClaims.Judge(studies.Study("repetitions")),
            .. SequenceClaims.Judge(studies.Study("sequence")),
            .. LaboratoryClaims.Judge(studies.Study("laboratory")),
        ];
    }

    /// <summary>Adds the table to the page, and writes it as CSV and as Markdown. Only a full run of these studies gets verdicts.</summary>
    public static void AddClaims(IReadOnlyList<StudyResult> studies, bool isQuick, HtmlPage page, PendingFolder folder)
    {
        var claims = Judge(studies);
        string? excuse = isQuick ? "A quick run has too few trials to judge by, so it gives no verdicts." : null;
        if (!StudySet.AreThePapers(studies.Select(study => study.Outline)))
        {
            excuse = "This run is of an earlier release, which read the paper in another way, so it gives no verdicts.";
            claims = [.. claims.Select(claim => claim with { Measured = "" })];
        }

        string[][] rows = [.. claims.Select(claim => Cells(claim, isJudged: excuse is null))];
        string tally = string.Join("; ", claims.CountBy(claim => claim.Verdict).Select(count => $"{Words(count.Key)}: {count.Value}"));
        page.Heading("Claims")
            .Paragraph(
                "Liu, Zheng, Zhang and Zhang, \"Confidence Based Asynchronous Integrated Communication and Localization Networks"
                + " Using Pulsed UWB Signals\", arXiv 2503.00922. The paper leaves much open, and this reading of it was chosen among"
                + " several because it gives the paper's results. It shows that they can be had, not what the authors ran.")
            .Paragraph(excuse ?? $"{HowJudged} In all, {tally}.")
            .Table(Header, rows);

        var csv = new CsvWriter(folder.CreateText("claims.csv"));
        var markdown = folder.CreateText("claims.md");
        foreach (string[] row in rows.Prepend([.. Header.Select(name => name.ToLowerInvariant())]))
        {
            row.Aggregate(csv, (writer, cell) => writer.Text(cell)).EndRow();
        }

        foreach (string[] row in rows.Prepend([.. Header.Select(_ => "---")]).Prepend(Header))
        {
            markdown.Write($"| {string.Join(" | ", row)} |\n");
        }
    }

    /// <summary>Leaves the built-in studies beside their results, to be read and changed by those who have only the tool.</summary>
    public static void AddStudyFiles(IReadOnlyList<StudyOutline> studies, PendingFolder folder)
    {
        foreach (var study in StudySet.AreThePapers(studies) ? studies : [])
        {
            folder.CreateText(Path.Combine("studies", $"{study.Name}.toml")).Write(StudySet.PaperStudyText(study.Name));
        }
    }

    private static string[] Cells(Claim claim, bool isJudged)
    {
        string[] judgement = isJudged
            ? [Words(claim.Verdict), claim.Where(Finding.Holds), claim.Where(Finding.Fails)]
            : ["no verdict", "", ""];
        return [claim.Statement, claim.Figures, claim.Test, claim.Measured, .. judgement];
    }

    private static string Words(Verdict verdict) => TomlTable.WordFor(verdict).Replace('_', ' ');
}
