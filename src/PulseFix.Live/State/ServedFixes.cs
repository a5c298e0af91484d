namespace PulseFix.Live.State;

/// <summary>The fixes that leave a server: all of its locator's, or those of the agents in its area.</summary>
internal sealed class ServedFixes
{
    private readonly LiveLocator locator;
    private readonly AreaClaims? claims;

    public ServedFixes(LiveLocator locator, Space? area)
    {
        this.locator = locator;
        claims = area is null ? null : new(area);
        locator.FixPublished += fix => Pass(fix, claims, Published);

        // The two streams differ while a feed stalls, so each has claims of its own.
        var fileClaims = area is null ? null : new AreaClaims(area);
        locator.FixComputed += fix => Pass(fix, fileClaims, Computed);
    }

    /// <inheritdoc cref="LiveLocator.FixComputed"/>
    public event Action<Fix>? Computed;

    /// <inheritdoc cref="LiveLocator.FixPublished"/>
    public event Action<Fix>? Published;

    /// <inheritdoc cref="LiveLocator.LatestFixes"/>
    public Fix[] Latest() => Array.FindAll(locator.LatestFixes(), fix => claims?.Holds(fix.Agent) ?? true);

    private static void Pass(in Fix fix, AreaClaims? claims, Action<Fix>? to)
    {
        if (to is not null && (claims?.Take(fix) ?? true))
        {
            to(fix);
        }
    }
}
