using System.Runtime.ExceptionServices;

namespace PulseFix.Formats;

/// <summary>
/// Parses a table on a second core, a block of rows ahead of their use. The caller's thread gets all rows, notices and failures, and in an
/// order that depends on the file alone: a block's notices come before its rows.
/// </summary>
internal sealed class TableBlocks(LogReader reader)
{
    /// <summary>Enough that handing a block over costs little, and few enough that it stays in the cache.</summary>
    private const int LinesEach = 1024;

    private readonly Block[] blocks = [.. Enumerable.Range(0, Background.ItemsAlive).Select(_ => new Block())];
    private int current;

    /// <summary>Takes a notice that the reader raises while it is read here.</summary>
    public void Keep(Notice notice) => blocks[current].Notices.Add(notice);

    public void ReadTo(IMeasurementSink sink, Action<Notice> warn, Action<double> progress) => Background.ForEach(Parse(), block =>
    {
        block.Notices.ForEach(warn);
        block.Notices.Clear();
        block.Rows.MoveTo(sink);
        block.Failure?.Throw();
        progress(block.FractionRead);
    });

    private IEnumerable<Block> Parse()
    {
        for (bool hasMore = true; hasMore; current = (current + 1) % blocks.Length)
        {
            hasMore = Fill(blocks[current]);
            yield return blocks[current];
        }
    }

    private bool Fill(Block block)
    {
        try
        {
            int lines = 0;
            while (lines < LinesEach && reader.ReadNext(block.Rows))
            {
                lines++;
            }

            block.FractionRead = reader.FractionRead;
            return lines == LinesEach;
        }
        catch (InputException failure)
        {
            // The rows and the warnings before it are still due.
            block.Failure = ExceptionDispatchInfo.Capture(failure);
            return false;
        }
    }

    private sealed class Block
    {
        public MeasurementList Rows { get; } = new();

        public List<Notice> Notices { get; } = [];

        public double FractionRead { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
