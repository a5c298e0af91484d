using System.Text;
using CsCheck;

namespace PulseFix.Formats.Tests;

/// <summary>The generators that several property tests share.</summary>
internal static class Seeded
{
    private static readonly byte[][] Troublemakers =
    [
        .. new[]
        {
            "\"", "'", ",", ";", "\t", " ", "\n", "\r", "\0", "#", "=", ".", ":", "-", "[", "]", "[[", "{", "}",
            "\\", "\\ud800", "---\n", "&a", "*a",
            "0", "-1", "0x", "1e999", "nan", "null", "99999999999999999999", "9223372036854775807", "\uFEFF", "é",
        }.Select(Encoding.UTF8.GetBytes),
        [0xBC], [0xFF], [0xFF, 0xFF, 0xFF, 0x7F],
    ];

    /// <summary>Ids with all that CSV, TOML and spreadsheets find special.</summary>
    public static Gen<string> Id { get; } =
        Gen.String[Gen.Char["aZ09 _=+-@'\",;#%/\\|{.äΩ"], 1, 12].Select(id => id.Trim()).Where(id => id != "");

    public static Gen<double> Real { get; } = Gen.OneOf(Gen.Double[-100, 100], Gen.Double.Where(double.IsFinite));

    public static Gen<Point> Position { get; } = Gen.Double[-50, 50].Array[3].Select(xyz => new Point(xyz[0], xyz[1], xyz[2]));

    /// <summary>A good file with a few pieces cut, doubled, added or overwritten.</summary>
    public static Gen<byte[]> Damaged(byte[] sample) =>
        Gen.Select(Gen.Int[0, 4], Gen.Int[0, sample.Length], Gen.Int[1, 12], Gen.OneOf(Troublemakers)).Array[1, 4]
            .Select(edits => edits.Aggregate(sample, Apply));

    /// <summary>
    /// Damages a good file in many ways. Each must give a result or an <see cref="InputException"/>, and some must give each.
    /// </summary>
    public static void SurvivesDamage(byte[] sample, Action<byte[]> read, int count = 400)
    {
        int refused = 0;
        Damaged(sample).ForAll(
            damaged =>
            {
                var failure = Record.Exception(() => read(damaged));
                Assert.True(failure is null or InputException { File: not null }, $"{failure}\n{Convert.ToBase64String(damaged)}");
                refused += failure is null ? 0 : 1;
            },
            count);
        Assert.InRange(refused, 1, count - 1);
    }

    private static byte[] Apply(byte[] bytes, (int Kind, int At, int Length, byte[] Insert) edit)
    {
        int at = Math.Min(edit.At, bytes.Length);
        int end = Math.Min(at + edit.Length, bytes.Length);
        return edit.Kind switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 => [.. bytes[..at], .. edit.Insert, .. bytes[at..]],
            _ => [.. bytes[..at], .. edit.Insert, .. bytes.Skip(at + edit.Insert.Length)],
        };
    }
}
