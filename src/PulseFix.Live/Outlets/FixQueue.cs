using System.Threading.Channels;

namespace PulseFix.Live.Outlets;

/// <summary>The fixes that wait for one reader. Adding never waits: if the reader falls behind, its oldest fixes are dropped.</summary>
internal sealed class FixQueue
{
    private readonly Channel<(Fix Fix, double AddedAt)> channel;
    private readonly Action onDrop;

    public FixQueue(Action onDrop)
    {
        this.onDrop = onDrop;
        channel = Channel.CreateBounded<(Fix, double)>(
            new BoundedChannelOptions(LiveLimits.QueuedFixes) { FullMode = BoundedChannelFullMode.DropOldest, SingleReader = true },
            _ => onDrop());
    }

    public void Add(in Fix fix) => channel.Writer.TryWrite((fix, Uptime.Seconds));

    /// <summary>Lets the reader finish with what is waiting.</summary>
    public void Complete() => channel.Writer.TryComplete();

    /// <summary>Waits for a fix. False once there will be no more.</summary>
    public ValueTask<bool> WaitAsync(CancellationToken cancel) => channel.Reader.WaitToReadAsync(cancel);

    public bool TryTake(out Fix fix)
    {
        while (channel.Reader.TryRead(out var waiting))
        {
            if (Uptime.Seconds - waiting.AddedAt <= LiveLimits.QueuedSeconds)
            {
                fix = waiting.Fix;
                return true;
            }

            onDrop();
        }

        fix = default;
        return false;
    }
}
