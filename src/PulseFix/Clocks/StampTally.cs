namespace PulseFix.Clocks;

/// <summary>How many stamps have been offered, and how many another counter bore out.</summary>
internal record struct StampCount(long Offered, long Confirmed)
{
    public readonly double RefusedShare => Offered == 0 ? 0 : 1 - ((double)Confirmed / Offered);
}

/// <summary>Counts the stamps of each anchor that listens, and those of all agents together as listener -1.</summary>
internal sealed class StampTally(int anchors)
{
    private readonly StampCount[] counts = new StampCount[anchors + 1];

    public int Anchors => anchors;

    public StampCount Total => new(counts.Sum(count => count.Offered), counts.Sum(count => count.Confirmed));

    public StampCount Of(int listener) => counts[listener + 1];

    public void Offer(int listener) => counts[listener + 1].Offered++;

    public void Confirm(int listener) => counts[listener + 1].Confirmed++;

    /// <summary>For a stamp that was borne out, and then proved impossible.</summary>
    public void Revoke(int listener) => counts[listener + 1].Confirmed--;
}
