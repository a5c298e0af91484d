namespace PulseFix.Hosts;

/// <summary>
/// How late rows have come over the last minute or so. The single latest is left out, since one wild time proves nothing.
/// </summary>
internal struct Lateness
{
    /// <summary>Rows this close are of one instant, as a burst is for the clocks.</summary>
    public const double LeastSeconds = 0.005;

    /// <summary>
    /// An agent's rows may be this far behind the others' and need no sorting, since only its own track uses them. It covers an agent that
    /// reports each round at once, and is less than the time after which a fix is given without its rows.
    /// </summary>
    public const double TrailSeconds = 0.2;

    /// <summary>
    /// What a feed is allowed, which covers the retries and the power saving of Wi-Fi. No row is waited for twice as long.
    /// </summary>
    public const double AllowedSeconds = 0.5;
    public const double MostSeconds = 2 * AllowedSeconds;

    /// <summary>After this long, every host that is not too late has been heard, and times in whole seconds have changed.</summary>
    public const double ProofSeconds = 1.5;

    private double latest, second, before;

    public readonly double Seconds => Math.Max(second, before);

    public void Add(double seconds)
    {
        if (seconds > second && seconds > LeastSeconds)
        {
            second = Math.Min(seconds, latest);
            latest = Math.Max(seconds, latest);
        }
    }

    /// <summary>Forgets all that came before the last call.</summary>
    public void Age()
    {
        before = second;
        latest = 0;
        second = 0;
    }
}
