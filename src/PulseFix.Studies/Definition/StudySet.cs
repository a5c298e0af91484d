using PulseFix.Formats;

namespace PulseFix.Studies.Definition;

/// <summary>What one command runs: a user's study, or all those of the paper.</summary>
internal sealed record StudySet(IReadOnlyList<Study> Studies, bool IsPaper, bool IsQuick)
{
    public const string PaperName = "paper";

    /// <summary>In the order of the paper's figures.</summary>
    private static readonly string[] PaperStudies =
        ["roc-energy", "roc-repetitions", "sfd-share", "threshold", "repetitions", "laboratory", "sequence", "synchronization"];

    public IEnumerable<SweepPoint> Points => Studies.SelectMany(study => study.Points);

    /// <summary>Reads the paper's studies if given <see cref="PaperName"/>, and otherwise a file.</summary>
    public static StudySet Read(string path, StudyOptions options, Action<Notice> onNotice)
    {
        if (path != PaperName)
        {
            var study = StudyFile.Read(TomlTable.Read(path), Path.GetFileNameWithoutExtension(path), options, onNotice);
            return new([study], IsPaper: false, options.Quick);
        }

        var studies = PaperStudies.Select(name => StudyFile.Read(TomlTable.Parse(PaperStudyText(name), name), name, options, onNotice));
        return new([.. studies], IsPaper: true, options.Quick);
    }

    /// <summary>Whether a stored run of the paper has the studies that this release has.</summary>
    public static bool AreThePapers(IEnumerable<StudyOutline> studies) => studies.Select(study => study.Name).SequenceEqual(PaperStudies);

    public static string PaperStudyText(string name) => EmbeddedFiles<StudySet>.Text($"studies/{name}");
}
