using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>
/// Warns, once, of two ids in a table that differ only as a slip of the keys or an editor would make them. Ids are compared exactly, so a
/// radio would otherwise lose rows to its double without a word.
/// </summary>
internal sealed partial class SimilarIds(RowTally tally)
{
    /// <summary>More than any site has anchors and agents. A feed that invents further ids is no longer watched.</summary>
    private const int MostIds = 1 << 14;

    private readonly Dictionary<string, string> idByLook = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> ofRow = [];
    private bool hasWarned;

    /// <summary>Takes an id that is new in the row being read.</summary>
    public void Add(string id) => ofRow.Add(id);

    /// <summary>Looks at the row's new ids, unless it is bad, and they may be noise.</summary>
    public void EndRow(long line, bool isGood)
    {
        for (int i = 0; i < ofRow.Count && isGood && !hasWarned && idByLook.Count < MostIds; i++)
        {
            string id = ofRow[i], look = LookOf(id);
            if (!idByLook.TryAdd(look, id) && idByLook[look] != id)
            {
                string cause = $"the id {TextEncoding.Quote(id)} is spelt otherwise than {TextEncoding.Quote(idByLook[look])}";
                tally.Warn(new("similar_ids", $"{tally.Name}:{line}: {cause}, so they are taken as two radios"));
                hasWarned = true;
            }
        }

        ofRow.Clear();
    }

    /// <summary>The tool has no Unicode tables to normalize with. Full-width letters lie a fixed distance above the plain ones.</summary>
    private static string LookOf(string id) =>
        string.Concat(Accented().Replace(id, "?").TrimEnd('.').Select(c => c is > '\uFF00' and < '\uFF5F' ? (char)(c - 0xFEE0) : c));

    /// <summary>A Latin letter with an accent, as one character or as two.</summary>
    [GeneratedRegex(@"[A-Za-z]\p{Mn}+|[\u00C0-\u017F]")]
    private static partial Regex Accented();
}
