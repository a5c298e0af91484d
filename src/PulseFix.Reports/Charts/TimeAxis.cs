namespace PulseFix.Reports.Charts;

/// <summary>The time that the charts of one run share.</summary>
/// <param name="Span">From the run's first row to its last, on the clock of the fixes.</param>
internal sealed record TimeAxis(Period Span)
{
    /// <summary>Times past this are on a calendar's clock, and are shown from the start of the log.</summary>
    private const double LongestPlainSeconds = 1e5;

    /// <summary>The time that is shown as 0.</summary>
    public double OriginSeconds => Span.FromSeconds > LongestPlainSeconds ? Math.Floor(Span.FromSeconds) : 0;

    public string Title => OriginSeconds == 0 ? "time (s)" : FormattableString.Invariant($"time (s) after {OriginSeconds:0}");

    /// <summary>How far along a time is, from 0 to 1.</summary>
    public double ShareAt(double seconds) => Span.Seconds > 0 ? Math.Clamp((seconds - Span.FromSeconds) / Span.Seconds, 0, 1) : 0;

    /// <summary>Which of so many equal columns a time falls into.</summary>
    public int ColumnAt(double seconds, int columns) => Math.Min((int)(ShareAt(seconds) * columns), columns - 1);
}
