using CsCheck;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Sites;

public sealed class SiteFileTests : IDisposable
{
    private const string Table = "id,x_m,y_m,z_m\nSüd,1.125,-2,3.5\n007,0,4.25,2\nA3,6,0.5,0\n";
    private const string OneAnchor = "[[anchor]]\nid = \"A\"\nposition = [0, 0, 0]\n";

    private const string Toml = """
        version = 1
        space = { min = [0, -3, 0], max = [9, 9, 4] }
        radio.counter_bits = 32
        [Waveform]
        frame = "RAW"
        [origin]
        latitude_deg = 48.5
        longitude_deg = -9
        [[anchor]]
        id = "Süd"
        position = [1.125, -2, 3.5]
        [[ANCHOR]]
        ID = '007'
        Position = [0, 4.25, 2]
        [[anchor]]
        id = "A3"
        position = [6, 0.5, 0]

        """;

    private static readonly Anchor[] Expected = [new("Süd", new(1.125, -2, 3.5)), new("007", new(0, 4.25, 2)), new("A3", new(6, 0.5, 0))];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(TableWays), MemberType = typeof(Resaved))]
    public void An_anchor_table_gives_the_same_site_however_it_was_saved(string way) =>
        InForeignLocale(() => Assert.Equal(Expected, SiteFile.Read(folder.Write("anchors.csv", As(way, Table))).Anchors));

    [Theory]
    [MemberData(nameof(TextWays), MemberType = typeof(Resaved))]
    public void A_toml_file_gives_the_same_site_however_it_was_saved_or_named(string way) => InForeignLocale(() =>
    {
        var site = SiteFile.Read(folder.Write("site.txt", As(way, Toml)));

        Assert.Equal(Expected, site.Anchors);
        Assert.Equal(new Space(new(0, -3, 0), new(9, 9, 4)), site.Space);
        Assert.Equal((32, FrameFormat.Raw, new GeoOrigin(48.5, -9)), (site.Radio.CounterBits, site.Waveform.Frame, site.Origin));
    });

    [Theory]
    [InlineData("Anchor;X (mm);Y [cm];Z\n")]
    [InlineData("id;x;y;z\n;mm;(cm);m\n")]
    public void A_heading_that_states_its_unit_is_converted(string header) =>
        Assert.Equal(Expected, SiteFile.Read(folder.Write("a.csv", $"{header}Süd;1125;-200;3,5\n007;0;425;2\nA3;6000;50;0\n")).Anchors);

    [Fact]
    public void A_sheets_notes_subtitles_and_total_are_not_taken_for_anchors()
    {
        var notices = new List<Notice>();
        string path = folder.Write("a.csv", """
            id,x_m,y_m,z_m,note
            Süd,1.125,-2,3.5,"on the beam,
            A9,0,0,0"
            Second room,,,,
            007,0,4.25,2,5" mast
            A3,6,0.5,0,
            Total,7.125,2.75,5.5,
            """);

        Assert.Equal(Expected, SiteFile.Read(path, notices.Add).Anchors);
        Assert.Equal(2, notices.Count);
    }

    [Fact]
    public void What_is_written_comes_back_exactly()
    {
        var anchor = Gen.Select(Seeded.Id, Seeded.Position, Seeded.Real.Nullable(), Gen.Int[0, 15].Array[1, 5].Null())
            .Select((id, position, delay, code) => new Anchor(id, position) { AntennaDelayMetres = delay, HopCode = code });
        var waveform = new WaveformSettings
        {
            PriNs = 200.5,
            PpmShiftNs = 50,
            Repetitions = 2,
            ChipNs = 2.5,
            HopPositions = 16,
            PulseNs = 0.9,
            Sfd = "00101101",
            Frame = FrameFormat.Raw,
            PayloadBits = 64,
            DataBytes = 3,
        };
        var radio = new RadioSettings { TickRateHz = 1e9 / 3, CounterBits = 48 };

        InForeignLocale(() => anchor.Array[1, 5].ForAll(
            anchors =>
            {
                var space = new Space(new(-1, 0, 0), new(1, 2, 3));
                var site = new Site(anchors.DistinctBy(each => each.Id), space, waveform, radio, new(-33.9, 18.4, 7, 45));
                using var text = new StringWriter();
                SiteFile.Write(site, text);

                var back = SiteFile.Read(folder.Write("site.toml", text.ToString()));

                Assert.Equal((site.Space, waveform, radio, site.Origin), (back.Space, back.Waveform, back.Radio, back.Origin));
                Assert.Equal(site.Anchors.Select(a => a with { HopCode = null }), back.Anchors.Select(a => a with { HopCode = null }));
                Assert.Equal(site.Anchors.Select(a => a.HopCode), back.Anchors.Select(a => a.HopCode));
            },
            count: 100));
    }

    [Theory]
    [InlineData(null, "version = 1\n")]
    [InlineData(0.02, "version = 2\n")]
    public void A_site_is_written_in_the_oldest_version_that_holds_its_keys(double? surveySigma, string firstLine)
    {
        using var text = new StringWriter();
        SiteFile.Write(new([new("A", default)]) { SurveySigmaMetres = surveySigma }, text);

        Assert.StartsWith(firstLine, text.ToString(), StringComparison.Ordinal);
        Assert.Equal(surveySigma, SiteFile.Read(folder.Write("site.toml", text.ToString())).SurveySigmaMetres);
    }

    [Theory]
    [InlineData("[[anchor]]\nid = 1\npostion = [0, 0, 0]\n", 3, "unknown key 'postion' in [anchor]; did you mean 'position'?")]
    [InlineData("[[anchors]]\nid = 1\n", 1, "did you mean 'anchor'?")]
    [InlineData("[waveform]\npri = 100\n", 2, "did you mean 'pri_ns'?")]
    [InlineData("[waveform]\nframe = \"becon\"\n", 2, "did you mean 'beacon'?")]
    [InlineData("[waveform]\nrepetitions = 2.5\n", 2, "whole number")]
    [InlineData("[waveform]\n\npri_ns = 60\n" + OneAnchor, 3, "pri_ns")]
    [InlineData("[waveform]\npulse_ns = 1,5\n", 2, "decimal point")]
    [InlineData("[[anchor]]\nid = “A”\n", 2, "straight quotes")]
    [InlineData("\n[[anchor]]\nid = 1\n", 2, "'position' is missing")]
    [InlineData("[[anchor]]\nid = 1\nposition = [1,5, 2, 3]\n", 3, "three numbers")]
    [InlineData("[[anchor]]\nid = 1\nID = 2\n", 3, "twice")]
    [InlineData(OneAnchor + OneAnchor, 4, "'A' is used twice, here and on line 1")]
    [InlineData("\n" + OneAnchor + "hop_code = [99]\n", 2, "hop code")]
    [InlineData("\nsurvey_sigma_m = 20\n" + OneAnchor, 2, "from 0 to 1, in metres")]
    [InlineData(OneAnchor + "[calibration]\nrows = \"range\"\n", 5, "did you mean 'ranges'?")]
    [InlineData(OneAnchor + "[calibration]\nrows = \"ranges\"\nrange_scale = 1.04\n", 6, "from -0.5 to 0.5")]
    [InlineData(OneAnchor + "[calibration]\nrows = \"ranges\"\nspots = [\n{ anchors = [\"A\"], bias_m = [] }]\n", 7, "one number for each")]
    [InlineData("version = 3\nfuture = true\n", 1, "install a newer one")]
    [InlineData("", null, "no anchors")]
    public void A_fault_in_toml_is_named_with_its_line(string text, int? line, string cause) =>
        Assert.Equal(line, Refusal.Of(() => SiteFile.Read(folder.Write("site.toml", text)), "site.toml", cause).Line);

    [Theory]
    [InlineData(Table + "007,1,1,1\n", 5, "'007' is used twice, here and on line 3")]
    [InlineData(Table + "A4,1,,1\n", 5, "y_m is empty")]
    [InlineData(Table + "A4,1200,3400,2500\n", 5, "anchor 'A4' is")]
    [InlineData("id,x_m,y_m,z_m\n1,0,0,2500\n2,4500,0,2500\n3,0,4500,300\n", null, "millimetres")]
    [InlineData("id,x_m,y_m\n1,0,0\n", 1, "needs the column z_m")]
    [InlineData("1,0,0,0\n2,4,0,0\n", null, "id, x_m, y_m, z_m")]
    [InlineData(" \n", null, "empty")]
    public void A_fault_in_a_table_is_named_with_its_line(string text, int? line, string cause) =>
        Assert.Equal(line, Refusal.Of(() => SiteFile.Read(folder.Write("anchors.csv", text)), "anchors.csv", cause).Line);

    [Theory]
    [InlineData("1,0,0,250\n2,450,0,250\n3,0,450,30\n", true)]
    [InlineData("1,500000,5300000,2\n2,500100,5300000,2\n3,503000,5300000,2\n4,503000,5300050,2\n", false)]
    public void Centimetres_raise_a_doubt_but_a_large_site_on_a_map_grid_does_not(string rows, bool isDoubted)
    {
        var notices = new List<Notice>();

        SiteFile.Read(folder.Write("anchors.csv", $"id,x_m,y_m,z_m\n{rows}"), notices.Add);

        Assert.Equal(isDoubted, notices.Any(notice => notice.Message.Contains("centimetres", StringComparison.Ordinal)));
    }

    [Fact]
    public void Too_many_anchors_are_refused() => Refusal.Of(
        () => SiteFile.Read(folder.Write("a.csv", Table + string.Concat(Enumerable.Range(0, 2000).Select(id => $"{id},{id},0,0\n")))),
        "limit of 1024");

    [Fact]
    public void A_missing_file_or_a_folder_is_named()
    {
        Refusal.Of(() => SiteFile.Read(folder["none.toml"]), "none.toml: no such file");
        Refusal.Of(() => SiteFile.Read(folder.Root), "folder");
    }

    [Theory]
    [InlineData(Table)]
    [InlineData(Toml)]
    public void A_damaged_file_gives_a_site_or_a_clear_error(string text) =>
        Seeded.SurvivesDamage(Utf8(text), damaged => SiteFile.Read(folder.Write("site", damaged)));
}
