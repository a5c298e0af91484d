namespace PulseFix.Bench;

/// <summary><c>locate</c> as a whole process beside the Python Kalman filter, on a log of two-way ranges played over and over.</summary>
internal sealed class RangesBenchmark() : Benchmark("ranges", "locate on 2 million two-way ranges beside the Python baseline")
{
    public override void Run(string scratch, string[] args) =>
        RepeatedLog.Of("ranges/linktrack/hw1", RowKind.Ranges, scratch).CompareWithPeer(rows: 2_000_000);
}
