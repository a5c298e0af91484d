using System.Text.Json;
using PulseFix.Bench;
using PulseFix.Simulation;

namespace PulseFix.Tests.Baselines;

/// <summary>The Python baselines of <c>bench/peers</c>. A broken one would flatter PulseFix.</summary>
public sealed class BaselineTests : IDisposable
{
    /// <summary>Each simulated stamp or range has 0.03 m of noise, and a double difference a few times that.</summary>
    private const double NearMetres = 0.15;

    private const string Horizontal = "horizontal_p90_m";

    private static readonly Scenario Lap = SimulatedRecording.Lap(seconds: 16, roundsHz: 20);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData("kalman", true)]
    [InlineData("kalman", false)]
    [InlineData("least-squares", true)]
    [InlineData("least-squares", false)]
    public void Ranges_and_their_differences_give_the_simulated_track(string baseline, bool areRanges)
    {
        SimulatedRecording.Write(Lap, areRanges ? RowKind.Ranges : RowKind.Differences, folder.Root);

        Assert.InRange(Run(baseline, folder.Root)[Horizontal], 0, NearMetres);
    }

    [SkippableTheory]
    [InlineData("anchors that range to each other")]
    [InlineData("no TX stamps")]
    [InlineData("synchronized", "--synchronized")]
    [InlineData("uplink", "--uplink")]
    [InlineData("uplink with one anchor that sends", "--uplink")]
    public void Raw_stamps_give_the_simulated_track(string setup, params string[] flags)
    {
        var scenario = setup switch
        {
            "no TX stamps" => Lap with { Packets = new() { TxStamps = false } },
            "synchronized" => Lap with { Synchronized = true, Packets = new() { Overhear = false } },
            "uplink" => Lap with { Packets = new() { Uplink = true } },
            "uplink with one anchor that sends" => Lap with { Packets = new() { Uplink = true, SyncAnchor = "0" } },
            _ => Lap,
        };
        SimulatedRecording.Write(scenario, scenario.Packets.Uplink ? RowKind.Uplink : RowKind.Downlink, folder.Root);

        Assert.InRange(Run(["least-squares", folder.Root, "--height", "1", .. flags])[Horizontal], 0, NearMetres);
    }

    [SkippableFact]
    public void A_fix_that_is_off_by_a_known_vector_gets_its_lengths_and_a_gap_counts_as_misses()
    {
        folder.Write("anchors.csv", "id,x_m,y_m,z_m\n0,0,0,0\n");
        folder.Write("log.csv", "time_s,anchor,range_m\n0,0,1\n10,0,1\n");
        folder.Write("truth.csv", "time_s,x_m,y_m,z_m\n0,0,0,0\n10,0,0,0\n");

        Assert.Equal(5, Score(fixes: 100)[Horizontal], 6);
        Assert.Equal(13, Score(fixes: 100)["spatial_p90_m"], 6);
        Assert.InRange(Score(fixes: 80)[Horizontal], 100, double.MaxValue);

        Dictionary<string, double> Score(int fixes)
        {
            var rows = Enumerable.Range(0, fixes).Select(step => $"{step}e-1,3,4,12\n");
            folder.Write("device-fixes.csv", string.Concat(rows.Prepend("time_s,x_m,y_m,z_m\n")));
            return Run("device", folder.Root);
        }
    }

    [SkippableFact]
    public void Classical_scaling_finds_the_shape_of_exact_ranges()
    {
        folder.Write("anchors.csv", "id,x_m,y_m,z_m\na,1,1,0\nb,10,1,0\nc,1,13,0\nd,1,1,5\n");
        folder.Write("log.csv", "agent,anchor,range_m\na,b,9\na,c,12\nd,a,5\nb,c,15\nb,d,10.29563\nc,d,13\n");

        Assert.Equal(0, Run("scaling", folder.Root)["rms_m"], 4);
    }

    /// <summary>The expected figures are those of another implementation, which came with the data.</summary>
    [SkippableTheory]
    [InlineData("flights/outliers-*", 0.072, "kalman")]
    [InlineData("ranges/starloc/*", 0.476, "kalman")]
    [InlineData("ranges/starloc/*", 0.454, "least-squares")]
    public void Real_recordings_get_their_known_figures(string pattern, double p90Metres, string baseline)
    {
        Needs.Data(pattern);

        Assert.Equal(p90Metres, Run([baseline, .. DataFolder.FindFolders(pattern)])[Horizontal], 3);
    }

    [SkippableFact]
    public void A_sniffer_log_whose_stamps_wrap_every_67_ms_gives_the_place_of_the_sniffer()
    {
        Needs.Python("yaml");

        Assert.InRange(Run("least-squares", Needs.Data("loco"), "--height", "0", "--still", "2", "3", "0")[Horizontal], 0, 0.2);
    }

    private static Dictionary<string, double> Run(params string[] args)
    {
        string script = Path.Combine(Needs.Checkout, "bench", "peers", "run.py");
        return JsonSerializer.Deserialize<Dictionary<string, double>>(Outside.Run(Needs.Python("numpy"), ["-B", script, .. args]).Out)!;
    }
}
