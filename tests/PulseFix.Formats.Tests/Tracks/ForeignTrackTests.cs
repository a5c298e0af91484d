namespace PulseFix.Formats.Tests.Tracks;

public sealed class ForeignTrackTests : IDisposable
{
    /// <summary>The sine and cosine of 45°, which make a quarter turn as a quaternion.</summary>
    private const string S = "0.70710678";

    /// <summary>In every form, a body goes from (1, 2, 3) at 0.5 s to (4, 5, 6) at 1.5 s, turned a quarter to the left.</summary>
    private static readonly Dictionary<string, string> Texts = new()
    {
        ["TUM"] = $"0.5 1 2 3 0 0 {S} {S}\n1.5 4 5 6 0 0 {S} {S}\n",
        ["TUM with comments"] = $"# ground truth\n# timestamp tx ty tz qx qy qz qw\n5e-1 1 2 3 0 0 {S} {S}\n1.5 4 5 6 0 0 {S} {S}\n",
        ["TUM's names"] = $"timestamp,qw,qx,qy,qz,tx,ty,tz\n0.5,{S},0,0,{S},1,2,3\n1.5,{S},0,0,{S},4,5,6\n",
        ["EuRoC"] = "#timestamp [ns], p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z [], "
            + $"v_RS_R_x [m s^-1]\n500000000,1,2,3,{S},0,0,{S},9\n1500000000,4,5,6,{S},0,0,{S},9\n",
        ["rostopic, odometry"] = Ros("pose.pose.position", "pose.pose.orientation"),
        ["rostopic, transform"] = Ros("transform.translation", "transform.rotation"),
        ["UTIL"] = "t_tdoa,idA,idB,tdoa_meas,t_pose,pose_x,pose_y,pose_z,pose_qx,pose_qy,pose_qz,pose_qw\n"
            + $"7,0.0,1.0,2,0.5,1,2,3,0,0,{S},{S}\n,,,,1.5,4,5,6,0,0,{S},{S}\n8,0.0,1.0,2,,,,,,,,\n,,,,,,,,,,,\n",
        ["Motive"] = Motive("Rigid Body Marker"),
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Forms => [.. Texts.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_form_is_read_as_truth_and_as_fixes(string form)
    {
        string path = folder.Write("track", Texts[form]);

        Assert.Equal([new(0.5, null, new(1, 2, 3)), new TruePosition(1.5, null, new(4, 5, 6))], TruthFile.Read(path, Refuse));
        Assert.Equal([(0.5, new(1, 2, 3)), (1.5, new Point(4, 5, 6))], Placed(FixFile.Read(path)));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void The_antennas_offset_turns_with_the_body(string form)
    {
        var truth = TruthFile.Import(folder.Write("track", Texts[form]), new() { AntennaOffset = new(0.5, 0, 0.1) });

        Assert.InRange(truth[0].Position.DistanceTo(new(1, 2.5, 3.1)), 0, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Damage_gives_a_result_or_a_clear_error(string form) => Seeded.SurvivesDamage(
        Resaved.Utf8(Texts[form]), bytes => TruthFile.Import(folder.Write("track", bytes), new() { AntennaOffset = new(0, 0, 1) }), 150);

    [Fact]
    public void Our_own_tum_output_reads_back()
    {
        Fix[] fixes = [new(1_767_225_600.25, "tag", new(1, -2, 3), null, 1, 0, FixStatus.Ok)];
        using var text = new StringWriter();
        new TumWriter(text, Refuse).Write(fixes[0]);

        Assert.Equal(fixes, FixFile.Read(folder.Write("fixes.tum", text.ToString())));
    }

    [Theory]
    [InlineData("Motive")]
    [InlineData("TUM")]
    [InlineData("EuRoC")]
    public void A_truth_with_y_up_is_turned_by_its_columns(string form) => Assert.Equal(
        new Point(1, -3, 2), TruthFile.Import(folder.Write("track", Texts[form]), new() { Columns = "y_m=-z,z_m=y" })[0].Position);

    [Fact]
    public void Of_several_rigid_bodies_one_must_be_named()
    {
        string path = folder.Write("take.csv", Motive("Rigid Body"));

        Refusal.Of(() => TruthFile.Read(path), "take.csv", "--body: 'drone', 'wand'");
        Refusal.Of(() => TruthFile.Import(path, new() { Body = "wnad" }), "did you mean 'wand'");
        Assert.Equal(new Point(0.007, 0.008, 0.009), TruthFile.Import(path, new() { Body = "wand" })[0].Position);
    }

    [Fact]
    public void A_table_without_a_header_is_read_by_numbers_and_never_by_a_guess()
    {
        string path = folder.Write("track", "500 1 2 3 4 5 6 7\n1500 4 5 6 4 5 6 7\n");

        Refusal.Of(() => TruthFile.Read(path), "found no header line", "numbers the columns");
        Assert.Equal(new(0.5, null, new(1, 2, 3)), TruthFile.Import(path, new() { Columns = "time_s=1:ms,x_m=2,y_m=3,z_m=4" })[0]);
    }

    [Fact]
    public void Of_two_columns_with_one_name_a_number_chooses()
    {
        string path = folder.Write("track", "t,x,y,z,z\n0.5,1,2,9,3\n");

        Refusal.Of(() => TruthFile.Read(path), "choose one, as in --columns z_m=4");
        Assert.Equal([new(0.5, null, new(1, 2, 3))], TruthFile.Import(path, new() { Columns = "z_m=5" }));
        Assert.Equal([new(0.5, null, new(1, 2, 3))], TruthFile.Import(path, new() { Columns = "x_m=2,y_m=3,z_m=5" }));
    }

    [Fact]
    public void Rows_above_the_header_are_not_dropped_in_silence()
    {
        List<Notice> notices = [];

        TruthFile.Read(folder.Write("track", "10.25,100,200,300\ntime_s,x,y,z\n11,1,2,3\n"), notices.Add);

        Assert.Contains("track:1: lines above the header", Assert.Single(notices).Message, StringComparison.Ordinal);
    }

    private static IEnumerable<(double, Point)> Placed(IEnumerable<Fix> fixes) =>
        fixes.Where(fix => fix.Position is not null).Select(fix => (fix.TimeSeconds, fix.Position!.Value));

    private static void Refuse(Notice notice) => Assert.Fail(notice.Message);

    private static string Ros(string position, string attitude) =>
        $"%time,field.header.seq,field.header.stamp,field.header.frame_id,{Parts(position, "xyz")},{Parts(attitude, "xyzw")},"
        + $"{Parts("twist.twist.linear", "xyz")}\n"
        + $"520000000,1,500000000,map,1,2,3,0,0,{S},{S},9,9,9\n1520000000,2,1500000000,map,4,5,6,0,0,{S},{S},9,9,9\n";

    private static string Parts(string path, string axes) => string.Join(',', axes.Select(axis => $"field.{path}.{axis}"));

    /// <summary>The body is lost from sight in the middle frame.</summary>
    private static string Motive(string otherType) => $"""
        Format Version,1.23,Take Name,Take 1,Take Notes,,Rotation Type,Quaternion,Length Units,Millimeters,Coordinate Space,Global

        ,Type,{Times(8, "Rigid Body")},{Times(3, otherType)}
        ,Name,{Times(8, "drone")},{Times(3, "wand")}
        ,ID,{Times(8, "\"A1\"")},{Times(3, "\"B2\"")}
        ,,{Times(4, "Rotation")},{Times(3, "Position")},Mean Marker Error,{Times(3, "Position")}
        Frame,Time (Seconds),X,Y,Z,W,X,Y,Z,,X,Y,Z
        0,0.5,0,0,{S},{S},1000,2000,3000,0.2,7,8,9
        1,1.0,,,,,,,,,7,8,9
        2,1.5,0,0,{S},{S},4000,5000,6000,0.2,7,8,9

        """;

    private static string Times(int count, string cell) => string.Join(',', Enumerable.Repeat(cell, count));
}
