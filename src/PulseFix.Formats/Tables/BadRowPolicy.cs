namespace PulseFix.Formats;

/// <summary>What a reader does about rows that it cannot use.</summary>
internal enum BadRowPolicy
{
    /// <summary>The first one is an error.</summary>
    Refuse,

    /// <summary>A few are skipped and reported. Many mean that the file is not what it seems, and are an error.</summary>
    SkipFew,

    /// <summary>All are skipped and counted, as a live feed needs.</summary>
    SkipAll,
}
