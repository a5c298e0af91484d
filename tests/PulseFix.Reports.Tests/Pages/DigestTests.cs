using PulseFix.Reports.Pages;

namespace PulseFix.Reports.Tests.Pages;

public sealed class DigestTests
{
    private static readonly Notice[] Flood =
    [
        .. Enumerable.Range(0, 500).Select(i => About("anchor_silent", $"A{i}")), About("anchor_blocked", "A700"),
    ];

    [Fact]
    public void A_rare_finding_stands_before_a_flood_whose_count_is_kept()
    {
        string[] lines = [.. Digest.Messages(Flood)];

        Assert.Equal(["anchor_blocked A700", "anchor_silent A0", "anchor_silent A1", "anchor_silent A2"], lines[..^1]);
        Assert.StartsWith("and 497 more of the kind anchor_silent, about A3, A4", lines[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_few_findings_stay_whole_and_in_their_order() =>
        Assert.Equal(Flood[^9..].Select(notice => notice.Message), Digest.Messages(Flood[^9..]));

    [Fact]
    public void Anchors_with_the_rarest_trouble_come_first_and_sound_ones_last()
    {
        string[] ids = ["A999", "A3", "A998", "A700"];

        Assert.Equal(["A700", "A3", "A999", "A998"], ids.TroubledFirst(id => id, Digest.Troubles(Flood)));
    }

    private static Notice About(string code, string anchor) => new(code, $"{code} {anchor}") { Anchors = [anchor] };
}
