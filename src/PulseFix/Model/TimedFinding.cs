namespace PulseFix;

/// <summary>A stretch of time. A moment ends where it begins.</summary>
internal readonly record struct Period(double FromSeconds, double ToSeconds)
{
    public double Seconds => ToSeconds - FromSeconds;
}

/// <summary>One fault as it stands at the end of a run: all the notices of it as one, with when it held and how large it was.</summary>
/// <param name="Notice">What is said of it.</param>
internal sealed record TimedFinding(Notice Notice)
{
    /// <summary>When it held, on the clock of the fixes. None if it is a fact of the whole input.</summary>
    public IReadOnlyList<Period> Periods { get; init; } = Notice.TimeSeconds is { } seconds ? [new(seconds, seconds)] : [];

    /// <summary>How often it began. Of very many periods, the nearest are given as one.</summary>
    public int Count { get; init; } = 1;

    /// <summary>How long it held in all, without the pauses. Null if it has no periods.</summary>
    public double? Seconds { get; init; } = Notice.TimeSeconds is null ? null : 0;

    /// <summary>Whether its last period reaches the end of the run.</summary>
    public bool HeldAtEnd { get; init; }

    /// <summary>How far it put the rows off, where that was measured.</summary>
    public double? Metres { get; init; }

    /// <summary>The share of the rows that were off while it held.</summary>
    public double Share { get; init; } = 1;

    /// <summary>From its first beginning to its last end; null if it has no periods.</summary>
    public Period? Span => Periods is [] ? null : new(Periods.Min(each => each.FromSeconds), Periods.Max(each => each.ToSeconds));
}
