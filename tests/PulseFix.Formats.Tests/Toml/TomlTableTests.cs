namespace PulseFix.Formats.Tests.Toml;

public class TomlTableTests
{
    private static readonly TomlValue Seven = new(7L, "study.toml", 12);

    [Fact]
    public void An_override_changes_a_copy_and_keeps_its_own_place()
    {
        var original = TomlTable.Parse("[a]\nx = 1\ny = 2\n", "base.toml");

        var changed = original.With("a.x", Seven).With("b.c.d", Seven);

        Assert.Equal("{a = {x = 7, y = 2}, b = {c = {d = 7}}}", new TomlValue(changed, "", 1).ToString());
        Assert.Equal(1, original.Table("a")!.Integer("x"));
        Refusal.Of(() => changed.Table("a")!.Text("x"), "study.toml:12: x must be text");
    }

    [Theory]
    [InlineData("node.x", 7, 7)]
    [InlineData("node.B.x", 1, 7)]
    public void An_override_reaches_all_tables_of_an_array_or_the_one_with_an_id(string key, int first, int second)
    {
        var root = TomlTable.Parse("[[node]]\nid = 'A'\nx = 1\n[[node]]\nid = 'B'\n", "base.toml");

        Assert.Equal([first, second], root.With(key, Seven).Tables("node").Select(node => node.Integer("x")));
    }

    [Fact]
    public void An_override_cannot_reach_into_a_number() =>
        Refusal.Of(() => TomlTable.Parse("a = 1", "base.toml").With("a.b", Seven), "study.toml:12", "not a table");

    [Theory]
    [InlineData("a = ", "[", "]")]
    [InlineData("a = ", "{b = ", "}")]
    [InlineData("", "a.", "")]
    public void Nesting_past_the_limit_is_refused(string start, string open, string close) => Refusal.Of(
        () => TomlTable.Parse(
            $"{start}{Repeated(open)}{(close == "" ? "b = 1" : "1")}{Repeated(close)}",
            "deep.toml"),
        "deep.toml",
        "limit of 32 levels");

    [Fact]
    public void Tables_may_be_opened_again_and_know_the_lines_of_their_headings()
    {
        var root = TomlTable.Parse("[[n]]\nv = [\n[[1]]]\n# [[n]]\n\n[[n]]\n[[n]]\n[s]\nk = 1\n[n.f]\nz = 2\n[[n]]", "a.toml");

        Assert.Equal("{n = [{v = [[[1]]]}, {}, {f = {z = 2}}, {}], s = {k = 1}}", new TomlValue(root, "", 1).ToString());
        Assert.Equal([1, 6, 7, 12], root.Tables("n").Select(table => table.Line!.Value));
    }

    [Theory]
    [InlineData("a = 1\na = 2")]
    [InlineData("a = [1]\n[[a]]")]
    [InlineData("a = 1\n[a]")]
    public void A_key_cannot_be_given_twice(string text) => Refusal.Of(() => TomlTable.Parse(text, "a.toml"), "a.toml:2:", "twice");

    [Theory]
    [InlineData("a.", "dots in one key")]
    [InlineData("\\q", "backslashes")]
    [InlineData("\0", "control character 0")]
    public void Text_that_would_swamp_the_parser_is_refused_first(string piece, string cause) =>
        Refusal.Of(() => TomlTable.Parse($"a = 1\nb = \"{Repeated(piece + piece + piece)}\"", "a.toml"), "a.toml:2: ", cause);

    [Fact]
    public void A_value_takes_little_memory()
    {
        const int Values = 200_000;
        string text = $"a = [{string.Concat(Enumerable.Repeat("1.5, ", Values))}]";
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(Values, TomlTable.Parse(text, "a.toml").Value("a")!.Items!.Count);
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / Values, 0, 150);
    }

    private static string Repeated(string text) => string.Concat(Enumerable.Repeat(text, 50_000));
}
