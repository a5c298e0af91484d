using System.Buffers;
using System.Collections.Concurrent;
using PulseFix.Formats;
using PulseFix.Live.Diagnostics;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Feeds;

/// <summary>A feed of whole messages, whose senders cannot be made to wait. A bounded inbox rides out the pauses of positioning.</summary>
internal abstract class MessageFeed(FeedContext context) : Feed
{
    /// <summary>What a message costs beyond its bytes, so that a flood of empty ones is bounded too.</summary>
    private const int OverheadBytes = 64;

    private static readonly TimeSpan EndCheckPeriod = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentQueue<(ArraySegment<byte> Bytes, double At)> inbox = new();

    /// <summary>Unlike a blocking collection it sleeps at once. Spinning for each message of a busy feed wastes much of a core.</summary>
    private readonly AutoResetEvent arrival = new(initialState: false);
    private readonly MessageDecoder decoder = new("a message", context.Log);
    private long waitingBytes, decodedBytes, lost;
    private double queuedAt;

    public override long BadRows => decoder.BadRowCount;

    public override long LostMessages => Interlocked.Read(ref lost);

    public override (long Bytes, long Rows) Received => (decodedBytes, decoder.RowCount);

    public override double? QueuedAt => queuedAt;

    public override Site? ReadSite(Site? given)
    {
        if (given is not null)
        {
            decoder.ReadFor(given);
        }

        return given;
    }

    public override void Run(IMeasurementSink sink, RadioSettings radio)
    {
        decoder.NoticeRaised += context.Warn;
        var receiving = ReceiveAsync(context.Stop);
        while (!receiving.IsCompleted || !inbox.IsEmpty)
        {
            if (inbox.TryDequeue(out var next))
            {
                var message = next.Bytes;
                queuedAt = next.At;
                decoder.Decode(message, sink);
                decodedBytes += message.Count;
                Interlocked.Add(ref waitingBytes, -(message.Count + OverheadBytes));
                ArrayPool<byte>.Shared.Return(message.Array!);
            }
            else
            {
                arrival.WaitOne(EndCheckPeriod);
            }
        }

        receiving.GetAwaiter().GetResult();
    }

    public override void Dispose()
    {
        arrival.Dispose();
        base.Dispose();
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
        inbox.Enqueue((new(copy, 0, (int)message.Length), Uptime.Seconds));
        arrival.Set();
    }
}
