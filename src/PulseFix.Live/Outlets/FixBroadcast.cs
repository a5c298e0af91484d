using System.Collections.Immutable;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Outlets;

/// <summary>Copies fixes to the clients of one outlet, which come and go. Each has its own queue, so none holds up another.</summary>
internal sealed class FixBroadcast
{
    private readonly Lock gate = new();
    private ImmutableArray<(FixQueue Queue, Predicate<string> Wants)> clients = [];
    private long dropped;

    public OutletReport Report(OutletKind kind, string name) =>
        new(kind, name) { Connections = clients.Length, DroppedFixes = Interlocked.Read(ref dropped) };

    /// <summary>A queue for a new client, which may want only some agents; null if there are too many.</summary>
    public FixQueue? Join(Predicate<string>? wants = null)
    {
        lock (gate)
        {
            var queue = clients.Length < LiveLimits.StreamClients ? new FixQueue(() => Interlocked.Increment(ref dropped)) : null;
            clients = queue is null ? clients : clients.Add((queue, wants ?? (_ => true)));
            return queue;
        }
    }

    public void Leave(FixQueue queue)
    {
        lock (gate)
        {
            clients = clients.RemoveAll(client => client.Queue == queue);
        }
    }

    public void Publish(Fix fix)
    {
        foreach (var (queue, wants) in clients)
        {
            if (wants(fix.Agent))
            {
                queue.Add(fix);
            }
        }
    }

    /// <summary>Lets every client finish with what is waiting for it.</summary>
    public void Complete()
    {
        foreach (var (queue, _) in clients)
        {
            queue.Complete();
        }
    }
}
