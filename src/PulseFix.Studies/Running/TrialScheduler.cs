using PulseFix.Studies.Definition;
using PulseFix.Studies.Experiments;
using PulseFix.Studies.Metrics;
using PulseFix.Studies.Results;

namespace PulseFix.Studies.Running;

/// <summary>
/// Runs points on many threads, with the results that one thread would give. Points that share a scenario run as a batch, so that each
/// capture is simulated once for them all. A thread keeps to a batch of its own while there are any to start, and after that helps with
/// the others. Trials are added up in their own order, and those past a point's end are dropped.
/// </summary>
internal sealed class TrialScheduler
{
    /// <summary>Each point of a batch has a receiver in memory, and none is on disk before it ends.</summary>
    private const int MostPointsInBatch = 32;

    private readonly Lock gate = new();
    private readonly Queue<Batch> waiting;
    private readonly List<Batch> started = [];
    private readonly Action<PointResult> onFinished;
    private readonly Action<double> onProgress;
    private readonly double totalWork;
    private double finishedWork;

    /// <param name="points">The work.</param>
    /// <param name="onFinished">Takes each finished point. Calls never overlap.</param>
    /// <param name="onProgress">Takes the share of the work that is done.</param>
    public TrialScheduler(IEnumerable<SweepPoint> points, Action<PointResult> onFinished, Action<double> onProgress)
    {
        this.onFinished = onFinished;
        this.onProgress = onProgress;
        var batches = points.GroupBy(point => point.World).SelectMany(alike => alike.Chunk(MostPointsInBatch));
        waiting = new(batches.Select(batch => new Batch([.. batch.Select(point => new OpenPoint(point))])));
        totalWork = waiting.SelectMany(batch => batch.Points).Sum(point => point.Work);
    }

    /// <summary>Returns when all points are finished. The first failure of any trial stops the others, and is thrown as it is.</summary>
    public void Run(int threads, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        Task[] workers = [.. Enumerable.Range(0, threads).Select(_ =>
            Task.Factory.StartNew(() => Work(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        Task.WhenAll(workers).GetAwaiter().GetResult();
        cancel.ThrowIfCancellationRequested();
    }

    private void Work(CancellationTokenSource stop)
    {
        try
        {
            while (!stop.IsCancellationRequested && Take() is var (batch, points, number))
            {
                Deliver(batch, number, points.Zip(Experiment.Run([.. points.Select(open => open.Point.Experiment)], number, stop.Token)));
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The caller, or the thread that failed, tells why.
        }
        catch
        {
            stop.Cancel();
            throw;
        }
    }

    private (Batch Batch, OpenPoint[] Points, int Trial)? Take()
    {
        lock (gate)
        {
            var batch = started.Where(open => open.HandedOut < open.Points[0].Point.Stop.MaxTrials).MinBy(open => open.Running);
            if (batch is not { Running: 0 } && waiting.TryDequeue(out var fresh))
            {
                started.Add(batch = fresh);
            }

            if (batch is null)
            {
                return null;
            }

            batch.Running++;
            return (batch, [.. batch.Points], batch.HandedOut++);
        }
    }

    private void Deliver(Batch batch, int number, IEnumerable<(OpenPoint Point, Trial Trial)> trials)
    {
        lock (gate)
        {
            batch.Running--;
            foreach (var (point, trial) in trials)
            {
                point.Add(number, trial);
                if (point.Progress >= 1 && batch.Points.Remove(point))
                {
                    finishedWork += point.Work;
                    onFinished(point.Tally.ToResult());
                }
            }

            started.RemoveAll(open => open.Points.Count == 0);
            onProgress((finishedWork + started.SelectMany(open => open.Points).Sum(open => open.Work * open.Progress)) / totalWork);
        }
    }

    /// <summary>The unfinished points that share a scenario. They are of one study, so they have one stop rule.</summary>
    private sealed class Batch(List<OpenPoint> points)
    {
        public List<OpenPoint> Points => points;

        public int HandedOut { get; set; }

        public int Running { get; set; }
    }

    private sealed class OpenPoint(SweepPoint point)
    {
        /// <summary>Trials that have ended before an earlier one.</summary>
        private readonly Dictionary<int, Trial> early = [];

        public SweepPoint Point => point;

        public PointTally Tally { get; } = new(point);

        public double Work { get; } = point.Experiment.Cost() * point.Stop.MaxTrials;

        public double Progress => point.Stop.Progress(Tally.Trials, Tally.Errors);

        public void Add(int number, Trial trial)
        {
            early[number] = trial;
            while (Progress < 1 && early.Remove(Tally.Trials, out var next))
            {
                Tally.Add(next);
            }
        }
    }
}
