using PulseFix.Studies.Metrics;
using PulseFix.Studies.Running;

namespace PulseFix.Studies.Tests.Running;

public sealed class StudyRunTests : IDisposable
{
    private static readonly Lazy<SortedDictionary<string, string>> OneThread = new(() =>
    {
        using var scratch = new ScratchFolder();
        return SmallStudy.Results(SmallStudy.Run(SmallStudy.Text, scratch.Root));
    });

    private readonly ScratchFolder folder = new();

    [Fact]
    public void A_point_stops_on_its_errors_once_it_has_its_fewest_trials_or_else_at_the_cap()
    {
        var points = SmallStudy.Points(SmallStudy.Text);

        // At 3 dB with 2 repetitions all four frames are lost, which is 24 errors a trial. At 12 dB there are next to none.
        Assert.Equal((2, 48, 96), (points[0].Trials, points[0][Metric.Ber]!.Count, points[0][Metric.Ber]!.Total));
        Assert.Equal((6, 288), (points[^1].Trials, points[^1][Metric.Ber]!.Total));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(11)]
    public void Any_number_of_threads_gives_the_same_bytes(int threads) =>
        Assert.Equal(OneThread.Value, SmallStudy.Results(SmallStudy.Run(SmallStudy.Text, folder.Root, threads)));

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void Merged_shards_give_the_same_bytes_even_if_some_are_empty(int count)
    {
        ShardMerge.Write([.. Enumerable.Range(1, count).Reverse().Select(number => RunShard(number, count))], folder["all"]);

        Assert.Equal(OneThread.Value, SmallStudy.Results(folder["all"]));
    }

    [Fact]
    public void Points_that_share_their_captures_give_what_they_give_in_shards_of_their_own()
    {
        const string Text = """
            set = { waveform.payload_bits = 12, receiver.method = "paper", channel.ebn0_db = 7 }
            sweep.receiver = { rule = ["strongest", "most_confident"], threshold = [0.5, 0.9999] }
            stop = { errors = 12, min_trials = 2, max_trials = 8 }
            """;
        string[] shards = [.. Enumerable.Range(1, 4).Select(number => SmallStudy.Run(Text, folder[$"{number}"], shard: new(number, 4)))];

        ShardMerge.Write(shards, folder["merged"]);

        Assert.Equal(SmallStudy.Results(folder["merged"]), SmallStudy.Results(SmallStudy.Run(Text, folder["shared"], threads: 3)));
    }

    [Fact]
    public void Another_seed_gives_other_results() => Assert.NotEqual(
        OneThread.Value["small.csv"], SmallStudy.Results(SmallStudy.Run(SmallStudy.Text, folder.Root, options: new(Seed: 2)))["small.csv"]);

    [Fact]
    public void Progress_rises_to_one()
    {
        var seen = new List<double>();
        using var run = new StudyRun(SmallStudy.Read(SmallStudy.Text), folder.Root, Shard.Whole);

        run.Finish(3, seen.Add, CancellationToken.None);

        Assert.All(seen.Zip(seen.Skip(1)), step => Assert.True(step.Second >= step.First - 1e-12));
        Assert.Equal(1, seen[^1], 1e-12);
    }

    [Fact]
    public void An_interrupted_run_keeps_its_finished_points_and_resumes_to_the_same_bytes()
    {
        InterruptAfter(3, folder.Root, Shard.Whole);
        Assert.Empty(SmallStudy.Results(folder.Root));

        using (var resumed = new StudyRun(SmallStudy.Read($"# A comment changes nothing.\n{SmallStudy.Text}"), folder.Root, Shard.Whole))
        {
            Assert.Equal(3, resumed.FinishedCount);
        }

        Assert.Equal(OneThread.Value, SmallStudy.Results(SmallStudy.Run(SmallStudy.Text, folder.Root, threads: 2)));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.01)]
    [InlineData(0.6)]
    public void A_journal_that_a_kill_cut_off_in_mid_line_resumes_to_the_same_bytes(double shareKept)
    {
        string journal = Path.Combine(SmallStudy.Run(SmallStudy.Text, folder.Root, shard: Shard.Whole), Journal.FileName);
        byte[] whole = File.ReadAllBytes(journal);
        File.WriteAllBytes(journal, whole[..(int)(whole.Length * shareKept)]);

        Assert.Equal(OneThread.Value, SmallStudy.Results(SmallStudy.Run(SmallStudy.Text, folder.Root)));
        Assert.Equal(whole, File.ReadAllBytes(journal));
    }

    [Fact]
    public void A_folder_with_another_runs_points_is_refused_and_left_alone()
    {
        InterruptAfter(1, folder.Root, Shard.Whole);
        byte[] before = File.ReadAllBytes(folder[Journal.FileName]);

        Refused("other settings", () => SmallStudy.Run(SmallStudy.Text.Replace("= 12\n", "= 13\n", StringComparison.Ordinal), folder.Root));
        Refused("without --quick", () => SmallStudy.Run(SmallStudy.Text, folder.Root, options: new(Quick: true)));
        Refused("shard 1/1", () => SmallStudy.Run(SmallStudy.Text, folder.Root, shard: new(1, 2)));
        Assert.Equal(before, File.ReadAllBytes(folder[Journal.FileName]));
    }

    [Fact]
    public void Two_runs_cannot_share_a_folder()
    {
        using var first = new StudyRun(SmallStudy.Read(SmallStudy.Text), folder.Root, Shard.Whole);

        Refused("another run", () => SmallStudy.Run(SmallStudy.Text, folder.Root));
    }

    [Fact]
    public void Merge_refuses_missing_doubled_mismatched_and_unfinished_shards_and_writes_nothing()
    {
        string one = RunShard(1, 2), two = RunShard(2, 2);
        InterruptAfter(1, folder["unfinished"], new(2, 2));
        void Merge(string words, params string[] shards) => Refused(words, () => ShardMerge.Write(shards, folder["all"]));

        Merge("shard 2/2 is missing", one);
        Merge("shard 1/2 is given twice", one, two, one);
        Merge("it is shard 2/3", one, RunShard(2, 3));
        Merge("another seed", one, SmallStudy.Run(SmallStudy.Text, folder["seed"], shard: new(2, 2), options: new(Seed: 9)));
        Merge("with --quick", one, SmallStudy.Run(SmallStudy.Text, folder["quick"], shard: new(2, 2), options: new(Quick: true)));
        Merge("1 of its 3 points", one, folder["unfinished"]);
        Merge("no such folder", one, folder["gone"]);
        Merge("no study has run here", one, folder.Root);
        Refused("it is shard 1/2", () => ShardMerge.Write([one, two], one));
        Assert.False(Directory.Exists(folder["all"]));
    }

    [Fact]
    public void A_changed_digit_or_a_repeated_line_in_a_shard_is_refused_by_line()
    {
        string journal = Path.Combine(RunShard(1, 1), Journal.FileName);
        string[] lines = File.ReadAllLines(journal);

        File.WriteAllLines(journal, [lines[0], lines[1].Replace("\"trials\":2", "\"trials\":3", StringComparison.Ordinal), .. lines[2..]]);
        Assert.Equal(2, Refused("damaged", () => ShardMerge.Write([folder["1-of-1"]], folder["all"])).Line);

        File.WriteAllLines(journal, [.. lines[..^1], lines[1]]);
        Assert.Equal(7, Refused("damaged", () => ShardMerge.Write([folder["1-of-1"]], folder["all"])).Line);
    }

    public void Dispose() => folder.Dispose();

    private static InputException Refused(string words, Action action)
    {
        var fault = Assert.Throws<InputException>(action);
        Assert.Contains(words, fault.Message, StringComparison.Ordinal);
        return fault;
    }

    private static void InterruptAfter(int points, string path, Shard shard)
    {
        using var interrupt = new CancellationTokenSource();
        using var run = new StudyRun(SmallStudy.Read(SmallStudy.Text), path, shard);
        Assert.ThrowsAny<OperationCanceledException>(() => run.Finish(1, CancelWhenDue, interrupt.Token));

        void CancelWhenDue(double done)
        {
            if (run.FinishedCount == points)
            {
                interrupt.Cancel();
            }
        }
    }

    private string RunShard(int number, int count) =>
        SmallStudy.Run(SmallStudy.Text, folder[$"{number}-of-{count}"], shard: new(number, count));
}
