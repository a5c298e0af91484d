using PulseFix.Bench;
using PulseFix.Simulation;

namespace PulseFix.Tests.Positioning.Phase;

public class CarrierPhaseTests
{
    private static Scenario UnderFour => PhaseTrial.Room(anchors: 4, seed: 2) with { DurationSeconds = 8 };

    private static Scenario AmongEight => PhaseTrial.Room(anchors: 8, seed: 2) with { DurationSeconds = 5 };

    [Theory]
    [InlineData(4, true, false)]
    [InlineData(4, false, false)]
    [InlineData(4, true, true)]
    [InlineData(8, true, false)]
    public void Two_carriers_give_millimetres(int anchors, bool txStamps, bool smooth)
    {
        var room = anchors == 4 ? UnderFour : AmongEight;
        var trial = PhaseTrial.Of(room with { Packets = room.Packets with { TxStamps = txStamps } });

        var score = (trial with { Options = trial.Options with { Smooth = smooth } }).Score();

        Assert.InRange(score.ShareOf(PhaseUse.WholeCycles), 0.9, 1);
        Assert.InRange(score.P90, 0, 0.008);
        Assert.InRange(score.MedianRadius, score.P90, 0.05);
    }

    [Fact]
    public void The_height_is_within_its_bound()
    {
        var trial = PhaseTrial.Of(AmongEight);

        var resolved = trial.Locate().Fixes.FindAll(fix => fix.Phase == PhaseUse.WholeCycles);

        Assert.NotEmpty(resolved);
        Assert.All(resolved, fix => Assert.InRange(fix.Vertical95Metres!.Value, Math.Abs(fix.Position!.Value.Z - 1), 0.15));
    }

    [Fact]
    public void Each_agent_has_its_own_cycles_and_one_without_phase_is_left_alone()
    {
        var agent = UnderFour.Agents[0];
        SimulatedAgent[] agents = [agent, agent with { Id = "second", DriftPpm = -15 }, agent with { Id = "plain" }];
        var trial = PhaseTrial.Of(UnderFour with { Agents = agents })
            .WithPhases(row => row.RxId == "plain" ? null : row.PhaseRadians);

        var fixes = trial.Locate().Fixes;

        Assert.All(["agent", "second"], id =>
            Assert.InRange(trial.Score(fixes.FindAll(fix => fix.Agent == id && fix.TimeSeconds > 3)).P90, 0, 0.01));
        Assert.Equal(trial.StampsAlone().Locate().Fixes.Where(fix => fix.Agent == "plain"), fixes.Where(fix => fix.Agent == "plain"));
    }

    [Fact]
    public void One_carrier_smooths_the_track_and_keeps_the_stamps_radius()
    {
        var room = UnderFour with { Packets = UnderFour.Packets with { CarriersHz = [PhaseTrial.Channel3Hz] } };
        PhaseTrial[] trials = [.. Enumerable.Range(1, 4).Select(seed => PhaseTrial.Of(room with { Seed = seed }))];

        // The phase is used only once a move has proved it, which takes the first two or three seconds.
        var (phase, stamps) = (Late(trials), Late(trials.Select(trial => trial.StampsAlone())));
        static PhaseScore Late(IEnumerable<PhaseTrial> runs) =>
            new([.. runs.SelectMany(run => run.Score().Errors).Where(each => each.Fix.TimeSeconds > 3)]);

        Assert.InRange(phase.ShareOf(PhaseUse.OneCarrier), 0.95, 1);
        Assert.InRange(phase.P90, 0, 0.8 * stamps.P90);
        Assert.InRange(phase.MedianRadius, stamps.MedianRadius, 1.1 * stamps.MedianRadius);
    }

    [Theory]
    [InlineData(0.01, true)]
    [InlineData(0.02, false)]
    [InlineData(0.05, true)]
    [InlineData(0.05, false)]
    public void The_radius_holds_the_surveys_error(double sigmaMetres, bool isStated)
    {
        var errors = Enumerable.Range(1, 4).SelectMany(seed =>
            PhaseTrial.Of(UnderFour with { Seed = seed, DurationSeconds = 5 }).Missurveyed(sigmaMetres, isStated, seed).Score().Errors);

        Assert.InRange(new PhaseScore([.. errors]).InsideShare, 0.9, 1);
    }

    [Fact]
    public void A_stated_survey_sets_the_radius()
    {
        var trial = PhaseTrial.Of(AmongEight);
        double RadiusWith(double sigmaMetres) =>
            (trial with { Site = new(trial.Site.Anchors) { SurveySigmaMetres = sigmaMetres } }).Score().MedianRadius;

        // A shift of all eight anchors together moves the agent by σ/√8 on each axis, and no phase can show it.
        Assert.InRange(RadiusWith(0.002), 0, 0.01);
        Assert.InRange(RadiusWith(0.02), 2.448 * 0.02 / Math.Sqrt(8), 0.06);
    }

    public static TheoryData<string> Troubles =>
        ["slips", "slips everywhere", "blocked", "blocked base", "outliers", "restart", "gap", "2 m/s"];

    [Theory]
    [MemberData(nameof(Troubles))]
    public void Trouble_leaves_the_radius_honest_and_the_fixes_no_worse_than_stamps(string trouble)
    {
        var room = AmongEight;
        var trial = PhaseTrial.Of(trouble switch
        {
            "slips" => room with { Faults = [new(FaultKind.PhaseSlips) { Anchor = "A1", Probability = 0.02 }] },
            "slips everywhere" => room with { Faults = [new(FaultKind.PhaseSlips) { Probability = 0.001 }] },
            "blocked" => room with { Faults = [new(FaultKind.Blocked) { Anchor = "A2", StartSeconds = 2, ExcessMetres = 0.1 }] },
            "blocked base" => room with { Faults = [new(FaultKind.Blocked) { Anchor = "A1", Listener = "A2" }] },
            "outliers" => room with { Faults = [new(FaultKind.Outliers)] },
            "restart" => room with { Faults = [new(FaultKind.Restart) { Anchor = "A2", StartSeconds = 2 }] },
            "gap" => room with { Faults = [new(FaultKind.Gap) { StartSeconds = 2, EndSeconds = 2.6 }] },
            _ => room with { Agents = [room.Agents[0] with { SpeedMetresPerSecond = 2 }] },
        });

        var score = trial.Score();

        // Once most paths have slipped, giving the cycles up is right.
        Assert.InRange(score.ShareOf(PhaseUse.WholeCycles), trouble == "slips everywhere" ? 0.1 : 0.5, 1);
        Assert.InRange(score.InsideShare, 0.9, 1);
        Assert.InRange(score.P90, 0, trial.StampsAlone().Score().P90);
        Assert.Equal(0, score.WrongCycles);
    }

    [Theory]
    [InlineData(-1, "phase_sign")]
    [InlineData(180 / Math.PI, "phase_degrees")]
    [InlineData(-180 / Math.PI, "phase_degrees phase_sign")]
    public void The_wrong_sign_and_degrees_are_named_and_put_right(double factor, string codes)
    {
        var trial = PhaseTrial.Of(UnderFour).WithPhases(row => factor * row.PhaseRadians);

        var (fixes, notices) = trial.Locate();

        Assert.Equal(codes.Split(' '), notices.Select(notice => notice.Code).Order());
        Assert.InRange(trial.Score(fixes).P90, 0, 0.008);
    }

    [Theory]
    [InlineData("noise", "does not follow the paths")]
    [InlineData("zeros", "placeholder")]
    [InlineData("text", "not a number")]
    [InlineData("no carrier", "no carrier_hz")]
    [InlineData("megahertz", "no UWB channel")]
    [InlineData("agent only", "needs an anchor")]
    [InlineData("anchors only", "no agent")]
    public void A_useless_phase_is_named_and_changes_no_fix(string fault, string cause)
    {
        var sound = PhaseTrial.Of(UnderFour with { DurationSeconds = 5 });
        var trial = fault switch
        {
            "noise" => sound.WithPhases(row => Math.IEEERemainder(row.RxTicks, Math.Tau)),
            "zeros" => sound.WithPhases(_ => 0),
            "text" => sound.WithPhases(_ => double.NaN),
            "no carrier" => sound with { Rows = sound.Rows.Select(row => row with { CarrierHz = null }) },
            "megahertz" => sound with { Rows = sound.Rows.Select(row => row with { CarrierHz = row.CarrierHz / 1e6 }) },
            _ => sound.WithPhases(row => row.RxId == "agent" == (fault == "agent only") ? row.PhaseRadians : null),
        };

        var (fixes, notices) = trial.Locate();

        Assert.Contains(cause, Assert.Single(notices, notice => notice.Code == "phase_unused").Message, StringComparison.Ordinal);
        Assert.Equal(sound.StampsAlone().Locate().Fixes, fixes.Select(fix => fix with { Phase = PhaseUse.None }));
    }

    [Fact]
    public void The_rate_of_fixes_changes_none_of_them()
    {
        var trial = PhaseTrial.Of(UnderFour with { DurationSeconds = 4 });

        var often = (trial with { Options = trial.Options with { RateHz = 50 } }).Locate().Fixes;

        Assert.Subset(often.ToHashSet(), trial.Locate().Fixes.ToHashSet());
    }
}
