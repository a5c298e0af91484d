namespace PulseFix.Live.Outlets;

/// <summary>A way out of the server. It takes what it is given without waiting, and on disposal delivers what it still can.</summary>
internal interface IOutlet : IAsyncDisposable
{
    /// <summary>How long a reader is given to take the last fixes.</summary>
    static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    OutletReport Report();
}
