using PulseFix.Simulation;

namespace PulseFix.Bench;

/// <summary>
/// Walking agents among 20 × 15 free-running anchors on a 12 m grid, whose radios reach 25 m. The rows are in order, and a datagram holds
/// as many as fit one Ethernet frame.
/// </summary>
internal sealed class LiveBuildingBenchmark()
    : LiveBenchmark("live-building", "serve with 300 anchors and 500 agents over UDP [AGENTS [SECONDS]]", usualAgents: 500)
{
    private const int Columns = 20, Rows = 15, RowsADatagram = 24;
    private const double GridMetres = 12, ReachMetres = 25;

    protected override Scenario Scene { get; } =
        new(new(Enumerable.Range(0, Columns * Rows).Select(AnchorAt))) { Packets = new() { RangeMetres = ReachMetres } };

    protected override IEnumerable<Datagram> Pack(Scenario scenario, IEnumerable<Reception> rows) =>
        rows.Chunk(RowsADatagram).Select(chunk => new Datagram(chunk[^1].TimeSeconds!.Value, chunk));

    /// <summary>High and low anchors alternate like the squares of a chessboard.</summary>
    private static Anchor AnchorAt(int index)
    {
        var (row, column) = Math.DivRem(index, Columns);
        return new($"A{index}", new(GridMetres * column, GridMetres * row, (row + column) % 2 == 0 ? 0.5 : 3.5));
    }
}
