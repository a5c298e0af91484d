namespace PulseFix.Formats.Tests.Sites;

public sealed class ForeignAnchorTests : IDisposable
{
    private const string Yaml = "0:\n  x: 0.0\n  y: 3.048\n  z: 1.27\n1:\n  x: -0.9144\n  y: 0\n  z: 2.54\n";
    private const string Survey = "an0_p,0,3.048,1.27\nan1_p,-0.9144,0,2.54\nan0_quat,0,0,0,1\nan1_quat,0.5,0.5,0.5,0.5\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Yaml)]
    [InlineData("---\n0: {x: 0.0, 'y': 3.048, z: 1.27}\n1: {z: 2.54, x: -9.144e-1, 'y': 0}\n")]
    [InlineData("{\"0\": {\"x\": 0, \"y\": 3.048, \"z\": 1.27}, \"1\": {\"x\": -0.9144, \"y\": 0, \"z\": 2.54}}")]
    [InlineData(Survey)]
    [InlineData("id,x,y,z\n" + Survey)]
    [InlineData(",id,x,y,z\n0,0.0,0,3.048,1.27\n1,1.0,-0.9144,0,2.54\n")]
    [InlineData("id,x_ft,Y (feet),z [in]\n0,0,10,50\n1,-3,0,100\n")]
    [InlineData("id;x (');y ('); z (\")\n0;0;10;50\n1;-3;0;100\n")]
    [InlineData("id,x,y,z\n,ft,ft,inches\n0,0,10,50\n1,-3,0,100\n")]
    [InlineData("id,x,y,z\n0,0 m,10',4' 2\"\n1,-2 ft 12 in,0ft,8'-3 2/2\"\n")]
    public void Each_form_gives_the_same_anchors(string text)
    {
        string path = folder.Write("anchors", text);
        var anchors = SiteFile.Read(path, notice => Assert.Fail(notice.Message)).Anchors;

        Assert.Equal(["0", "1"], anchors.Select(anchor => anchor.Id));
        Assert.InRange(anchors[0].Position.DistanceTo(new(0, 3.048, 1.27)), 0, 1e-12);
        Assert.InRange(anchors[1].Position.DistanceTo(new(-0.9144, 0, 2.54)), 0, 1e-12);
        Assert.Equal(anchors.Select(a => (a.Id, (double?)a.Position.Z)), PartialSiteFile.Read(path).Anchors.Select(a => (a.Id, a.Z)));
    }

    [Fact]
    public void A_lone_column_tx_is_no_coordinate() =>
        Assert.Null(Assert.Single(PartialSiteFile.Read(folder.Write("known.csv", "id,z,tx\na,2,-14\n")).Anchors).X);

    [Fact]
    public void Ids_that_number_floors_and_anchors_stay_as_they_are() =>
        Assert.Equal(["1.0", "1.1"], SiteFile.Read(folder.Write("a.csv", "id,x,y,z\n1.0,0,0,0\n1.1,5,0,0\n")).Anchors.Select(a => a.Id));

    [Theory]
    [InlineData("0:\n  x: 1\n  y: 2\n", ":1: anchor '0' lacks a coordinate")]
    [InlineData("0:\n  x: 1\n  y: 2,5\n  z: 3\n", ":3: 'y' of anchor '0' must be a number with a decimal point")]
    [InlineData("0:\n  x: 1\n  x: 2\n", ":3: 'x' of anchor '0' is given twice")]
    [InlineData("0: {x: 1, y: 2, z: 3}\n0: {x: 4, y: 5, z: 6}\n", ":2: the anchor id '0' is used twice")]
    [InlineData("0: {x: 1, y: 2, z: 3\n", "not valid YAML")]
    [InlineData("an0_p,1,5,2,3\n", "decimal commas")]
    [InlineData("an0_p,1,2,3\ndoor,1,2,3\n", ":2: a row of a UTIL survey")]
    [InlineData("id,x,y,z\n0,\"1,234 m\",2,3\n", "not a number")]
    [InlineData("id,x,y,z\n0,3 furlongs,2,3\n", "not a number")]
    public void A_fault_is_named_with_its_line(string text, string cause) =>
        Refusal.Of(() => SiteFile.Read(folder.Write("a", text)), cause);

    [Theory]
    [InlineData(Yaml)]
    [InlineData(Survey)]
    public void Damage_gives_a_site_or_a_clear_error(string text) =>
        Seeded.SurvivesDamage(Resaved.Utf8(text), bytes => SiteFile.Read(folder.Write("anchors", bytes)));
}
