using System.Buffers;
using System.Collections.Concurrent;
using PulseFix.Formats;

namespace PulseFix.Live.Feeds;

/// <summary>A feed of whole messages, whose senders cannot be made to wait. A bounded inbox rides out the pauses of positioning.</summary>
internal abstract class MessageFeed(FeedContext context) : Feed
{
    /// <summary>What a message costs beyond its bytes, so that a flood of empty ones is bounded too.</summary>
    private const int OverheadBytes = 64;

    private readonly BlockingCollection<ArraySegment<byte>> inbox = [];
    private readonly MessageDecoder decoder = new("a message", context.Log);
    private long waitingBytes, lost;

    public override long BadRows => decoder.BadRowCount;

    public override long LostMessages => Interlocked.Read(ref lost);

    public override void Run(IMeasurementSink sink, RadioSettings radio)
    {
        decoder.NoticeRaised += context.Warn;
        var receiving = ReceiveAsync(context.Stop);
        _ = receiving.ContinueWith(_ => inbox.CompleteAdding(), TaskScheduler.Default);
        foreach (var message in inbox.GetConsumingEnumerable())
        {
            decoder.Decode(message, sink);
            Interlocked.Add(ref waitingBytes, -(message.Count + OverheadBytes));
            ArrayPool<byte>.Shared.Return(message.Array!);
        }

        receiving.GetAwaiter().GetResult();
    }

    /// <summary>Calls <see cref="Accept"/> for each message until it is stopped.</summary>
    protected abstract Task ReceiveAsync(CancellationToken stop);

    /// <summary>Copies a message into the inbox, or counts it as lost. It never waits.</summary>
    protected void Accept(ReadOnlySequence<byte> message)
    {
        if (message.Length > LiveLimits.MessageBytes || Interlocked.Read(ref waitingBytes) > LiveLimits.InboxBytes)
        {
            Interlocked.Increment(ref lost);
            return;
        }

        byte[] copy = ArrayPool<byte>.Shared.Rent((int)message.Length);
        message.CopyTo(copy);
        Interlocked.Add(ref waitingBytes, message.Length + OverheadBytes);
        inbox.Add(new(copy, 0, (int)message.Length));
    }
}
