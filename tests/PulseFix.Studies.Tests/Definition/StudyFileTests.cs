using CsCheck;
using PulseFix.Receiver;
using PulseFix.Studies.Definition;
using PulseFix.Studies.Experiments;

namespace PulseFix.Studies.Tests.Definition;

public class StudyFileTests
{
    [Fact]
    public void A_sweep_is_every_combination_with_the_last_key_varying_fastest()
    {
        var points = SmallStudy.Read(SmallStudy.Text).Points.Select(point => point.Experiment.Scenario);

        Assert.Equal(
            [(2, 3.0), (2, 6), (2, 12), (3, 3), (3, 6), (3, 12)],
            points.Select(scenario => (scenario.Site.Waveform.Repetitions, scenario.Channel.EbN0Db)));
    }

    [Theory]
    [InlineData("[sweep]\nanchor.A2.power_db = [7]")]
    [InlineData("[sweep]\n\"anchor.A2.power_db\" = [7]")]
    [InlineData("[sweep.anchor.A2]\npower_db = [7]")]
    public void A_key_may_be_dotted_quoted_or_under_a_heading(string text) =>
        Assert.Equal([0, 7, 0, 0], SmallStudy.Read(text).Points.Single().Experiment.Scenario.Anchors.Select(anchor => anchor.PowerDb));

    [Fact]
    public void A_case_inherits_the_studys_settings_but_for_those_that_it_gives_itself()
    {
        var points = SmallStudy.Read("""
            set.receiver.method = "paper"
            sweep.channel.ebn0_db = [5, 8]
            [[case]]
            name = "swept"
            [[case]]
            name = "fixed"
            set.channel.ebn0_db = 11
            set.receiver.method = "tracking"
            """).Points;

        Assert.Equal(
            [("swept", 5.0, ReceiverMethod.Paper), ("swept", 8, ReceiverMethod.Paper), ("fixed", 11, ReceiverMethod.Tracking)],
            points.Select(p => (p.Place.Case!, p.Experiment.Scenario.Channel.EbN0Db, ((FrameExperiment)p.Experiment).Options.Method)));
    }

    [Fact]
    public void A_scenario_file_is_found_beside_the_study_and_a_log_makes_it_a_study_of_tracks()
    {
        using var folder = new ScratchFolder();
        File.Copy(Path.Combine(Needs.Checkout, "examples", "scenarios", "laboratory-2.toml"), folder["room.toml"]);

        var set = StudySet.Read(folder.Write("s.toml", "scenario = \"room.toml\"\nset.locator.height_m = 1"), new(), _ => { });

        var experiment = Assert.IsType<TrackExperiment>(set.Points.Single().Experiment);
        Assert.Equal(["A1", "A3", "A4"], experiment.Scenario.Site.Anchors.Select(anchor => anchor.Id));
    }

    [Theory]
    [InlineData("\n[[anchor]]", 2, "scenario =")]
    [InlineData("\n[swep]", 2, "did you mean 'sweep'")]
    [InlineData("[sweep]\nchannel.ebno_db = [1, 2]", 2, "channel.ebno_db", "did you mean 'ebn0_db'")]
    [InlineData("[sweep]\nreciever.method = [\"paper\"]", 2, "reciever.method", "did you mean 'receiver'")]
    [InlineData("[sweep]\nreceiver.method = [\"paper\",\n\"traking\"]", 3, "receiver.method", "did you mean 'tracking'")]
    [InlineData("[sweep]\nchannel.ebn0_db = 5", 2, "channel.ebn0_db", "list")]
    [InlineData("[sweep]\nchannel.ebn0_db = []", 2, "channel.ebn0_db", "at least one")]
    [InlineData("[sweep]\nchannel.ebn0_db = [5, 5.0]", 2, "channel.ebn0_db", "twice")]
    [InlineData("[sweep]\nchannel.ebn0_db = [5, nan]", 2, "channel.ebn0_db", "finite")]
    [InlineData("[sweep]\nchannel.ebn0_db = [5]\nwaveform.repetitions = [3, 0]", 3, "waveform.repetitions", "from 1")]
    [InlineData("[sweep]\nwaveform.pri_ns = [160, 50]\nchannel.ebn0_db = [5]", 2, "waveform.pri_ns", "does not fit")]
    [InlineData("[set]\nsimulation.sample_rate_hz = 1e9", 2, "simulation.sample_rate_hz", "too low")]
    [InlineData("[set]\nreceiver.threshold = 1.5", 2, "receiver.threshold")]
    [InlineData("[set]\nchannel.rays_file = \"gone.csv\"", 2, "channel.rays_file", "gone.csv")]
    [InlineData("[set]\nlocator.best = 2", 2, "locator.best", "frames")]
    [InlineData("set.channel.ebn0_db = 1\nsweep.channel.ebn0_db = [2]", 2, "channel.ebn0_db", "twice")]
    [InlineData("measure = \"delimiter\"\nset.detector.false_alarm = 0", 2, "detector.false_alarm")]
    [InlineData("\nmeasure = \"frame\"", 2, "did you mean 'frames'")]
    [InlineData("\nscenario = \"gone.toml\"", 2, "gone.toml")]
    [InlineData("[stop]\nmax_trials = 0", 2, "max_trials")]
    [InlineData("[stop]\nmax_trials = 5\nmin_trials = 6", 3, "min_trials")]
    [InlineData("[stop]\nerrors = -1", 2, "errors")]
    [InlineData("[[case]]\nname = \"a\"\n[[case]]\nname = \"a\"", 4, "twice")]
    [InlineData("[[figure]]\nname = \"../up\"", 2, "file name")]
    [InlineData("[[figure]]\nname = \"claims\"\ny = \"bre\"", 3, "did you mean 'ber'")]
    [InlineData("[[figure]]\nname = \"a\"\ny = \"ber\"\nx = \"channel.ebn0_db\"", 4, "x cannot be")]
    [InlineData("[[figure]]\nname = \"small\"\ny = \"ber\"", 2, "taken")]
    [InlineData("[[figure]]\nname = \"a\"\nkind = \"map\"", 3, "nothing to show")]
    public void A_bad_study_is_refused_by_key_and_line(string text, int line, params string[] words)
    {
        var fault = Assert.Throws<InputException>(() => SmallStudy.Read(text));

        Assert.Equal(("small.toml", line), (fault.File, fault.Line));
        Assert.All(words, word => Assert.Contains(word, fault.Cause, StringComparison.Ordinal));
    }

    [Fact]
    public void A_sweep_of_too_many_points_is_refused_before_any_is_built()
    {
        string hundred = $"[{string.Join(", ", Enumerable.Range(1, 100))}]";

        var fault = Assert.Throws<InputException>(() => SmallStudy.Read($"[sweep]\na.x = {hundred}\na.y = {hundred}\na.z = {hundred}"));

        Assert.Contains("1,000,000 points", fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_example_is_a_valid_study() => Assert.All(
        Directory.GetFiles(Path.Combine(Needs.Checkout, "examples", "studies"), "*.toml", SearchOption.AllDirectories),
        path => Assert.NotEmpty(StudySet.Read(path, new(), notice => Assert.Fail(notice.Message)).Points));

    [Fact]
    public void A_mutated_study_is_read_or_refused_with_a_place()
    {
        string original = $"""
            {SmallStudy.Text}
            [[case]]
            name = "a"
            [[figure]]
            name = "f"
            x = "channel.ebn0_db"
            y = ["ber"]
            cases = ["a"]
            """;
        string[] scraps = ["", "[", "]", "\"", ".", "=", "-1", "1e99", "\n", "[]", "{}", "0"];
        var edit = Gen.Select(Gen.Int[0, original.Length - 20], Gen.Int[0, 6], Gen.Int[0, scraps.Length - 1]);
        edit.Array[1, 3].ForAll(
            edits =>
            {
                try
                {
                    string mutated = edits.Aggregate(original, (text, e) => text.Remove(e.Item1, e.Item2).Insert(e.Item1, scraps[e.Item3]));
                    Assert.NotEmpty(SmallStudy.Read(mutated).Points);
                }
                catch (InputException fault)
                {
                    Assert.NotNull(fault.File);
                }
            },
            count: 600);
    }
}
