namespace PulseFix.Hosts;

/// <summary>A row that lies in a <see cref="RowStore"/>, and what is known of its time.</summary>
/// <param name="Slot">Where it lies.</param>
/// <param name="Listener">Whose row it is.</param>
/// <param name="OwnSeconds">When it happened, in its listener's own time.</param>
/// <param name="Evidence">What that rests on.</param>
/// <param name="HostSeconds">Its time as it was logged; NaN if it has none.</param>
/// <param name="IsRelayed">Whether it came by way of a later packet, which makes it late by its nature.</param>
internal readonly record struct Ticket(
    int Slot, Listener Listener, double OwnSeconds, Evidence Evidence, double HostSeconds, bool IsRelayed)
{
    /// <summary>The time that it goes on with.</summary>
    public double Seconds { get; init; }

    /// <summary>Its listener's shift when it was given that time.</summary>
    public double Shift { get; init; }

    /// <summary>Whether it is an agent's, with a time, and no older than that agent's last.</summary>
    public bool MayTrail { get; init; }
}

/// <summary>Keeps rows of all kinds while they wait, in slots that are used again.</summary>
internal sealed class RowStore
{
    private const int Kinds = 3;

    private readonly Pool<Reception> receptions = new();
    private readonly Pool<RangeDifference> differences = new();
    private readonly Pool<TwoWayRange> ranges = new();

    public int Put(in Reception row) => Kinds * receptions.Put(row);

    public int Put(in RangeDifference row) => (Kinds * differences.Put(row)) + 1;

    public int Put(in TwoWayRange row) => (Kinds * ranges.Put(row)) + 2;

    /// <summary>Frees a slot, and pushes its row on with a new time, if both have one. With no sink the row is dropped.</summary>
    public void Take(int slot, double? seconds, IMeasurementSink? sink)
    {
        var (index, kind) = Math.DivRem(slot, Kinds);
        if (kind == 0)
        {
            ref var row = ref receptions.Take(index);
            if (row.TimeSeconds is { } logged && logged != (seconds ?? logged))
            {
                row = row with { TimeSeconds = seconds };
            }

            sink?.Push(row);
        }
        else if (kind == 1)
        {
            var row = differences.Take(index);
            sink?.Push(row with { TimeSeconds = seconds ?? row.TimeSeconds });
        }
        else
        {
            var row = ranges.Take(index);
            sink?.Push(row with { TimeSeconds = seconds ?? row.TimeSeconds });
        }
    }

    private sealed class Pool<T>
    {
        /// <summary>Pages are added and never copied, so a burst of rows leaves no garbage.</summary>
        private const int PageRows = 64;

        private readonly Stack<int> free = new();
        private readonly List<T[]> pages = [];
        private int used;

        public int Put(in T row)
        {
            if (!free.TryPop(out int index))
            {
                index = used++;
                if (index % PageRows == 0)
                {
                    pages.Add(new T[PageRows]);
                }
            }

            At(index) = row;
            return index;
        }

        /// <summary>The row stays as it is until the next is put.</summary>
        public ref T Take(int index)
        {
            free.Push(index);
            return ref At(index);
        }

        private ref T At(int index) => ref pages[index / PageRows][index % PageRows];
    }
}
