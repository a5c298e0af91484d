using System.Collections.Concurrent;

namespace PulseFix.Formats;

/// <summary>Makes the items of a sequence on another thread, so that reading a file and using it each have a core.</summary>
internal static class Background
{
    /// <summary>So many items wait at most. One more is being made, and one is in use.</summary>
    private const int Waiting = 2;

    /// <summary>An item's memory is free again once this many have followed it, itself included.</summary>
    public const int ItemsAlive = Waiting + 2;

    /// <summary>Uses each item in order, on the caller's thread. A failure of either side stops both, and is thrown here.</summary>
    public static void ForEach<T>(IEnumerable<T> items, Action<T> use)
    {
        using var queue = new BlockingCollection<T>(Waiting);
        using var stop = new CancellationTokenSource();
        var making = Task.Factory.StartNew(Make, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            while (queue.TryTake(out var item, Timeout.Infinite))
            {
                use(item);
            }
        }
        finally
        {
            stop.Cancel();
            Task.WaitAny(making);
        }

        making.GetAwaiter().GetResult();

        void Make()
        {
            try
            {
                foreach (var item in items)
                {
                    queue.Add(item, stop.Token);
                }
            }
            finally
            {
                queue.CompleteAdding();
            }
        }
    }
}
