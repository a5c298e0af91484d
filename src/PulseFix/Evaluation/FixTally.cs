namespace PulseFix.Evaluation;

/// <summary>Counts fixes by their status.</summary>
internal sealed class FixTally
{
    private readonly long[] counts = new long[Enum.GetValues<FixStatus>().Length];

    public long Total => counts.Sum();

    public bool HasPosition => Total > this[FixStatus.NoFix];

    public long this[FixStatus status] => counts[(int)status];

    public void Add(Fix fix) => counts[(int)fix.Status]++;
}
