using static System.FormattableString;

namespace PulseFix.Rows;

/// <summary>Something that is wrong with the rows themselves, whatever the site, in the words that the user is told.</summary>
/// <param name="Code">The notice's code.</param>
/// <param name="Message">The cause and its remedy.</param>
/// <param name="LogSeconds">When it began, if it can end and come again. Such a fault is told again for as long as it holds.</param>
internal sealed record RowFault(string Code, string Message, double? LogSeconds = null)
{
    private const string Polled = "repeats are no new measurements and are skipped; log each one once, as it comes, and check the radios";

    public static RowFault HeldDifference(in RangeDifference row, double sinceSeconds) => new(
        "held_values",
        Invariant($"range differences of '{row.Agent}' are held at one value from {sinceSeconds:0.0} s, ")
            + $"first between anchors '{row.AnchorA}' and '{row.AnchorB}'; {Polled}",
        sinceSeconds);

    public static RowFault HeldRange(string agent, string anchor, double sinceSeconds) => new(
        "held_values",
        Invariant($"ranges of '{agent}' are held at one value from {sinceSeconds:0.0} s, first to anchor '{anchor}'; {Polled}"),
        sinceSeconds);

    public static RowFault HeldStamp(in Reception row, string column, double? sinceSeconds) => new(
        "held_values",
        $"{column} is held at one value, first for packets from '{row.TxId}' to '{row.RxId}'; {Polled}",
        sinceSeconds);

    public static RowFault ConstantValues(string agent, string kind) => new(
        "constant_values",
        $"every {kind} of '{agent}' repeats exactly, so it is taken for a still agent without noise; "
            + "if these are a radio's rows, they are held: log each measurement once, as it comes");

    public static RowFault ZeroValues(string agent, string kind) => new(
        "zero_values",
        $"{kind}s of '{agent}' are exactly zero, as placeholders are, and are skipped; log only what was measured");

    public static RowFault DifferencesAreTimes(string unit, string symbol) => new(
        "tdoa_units",
        "the range differences are far too small for metres, and are skipped; "
            + $"if they are times in {unit}, pass --columns tdoa_m=NAME:{symbol}");

    public static RowFault ShortStamps(string columns, bool areSigned, string remedy) => new(
        "short_stamps",
        $"stamps in {columns} wrap at 32 bits{(areSigned ? ", are signed and at times negative," : "")} and are read so; {remedy}");

    public static RowFault ShiftedStamps(string columns, int factor) => new(
        "stamp_units",
        Invariant($"stamps in {columns} run {factor} times too slowly against time_s, as the counter's upper bits alone do; ")
            + Invariant($"they are multiplied by {factor}, but what was cut off is lost: log all 40 bits"));

    public static RowFault StampsAtWrongRate(string columns, double slowness, double tickRateHz) => new(
        "stamp_units",
        Invariant($"stamps in {columns} run {Math.Max(slowness, 1 / slowness):0} times too {(slowness > 1 ? "slowly" : "fast")} ")
            + Invariant($"against time_s, at {tickRateHz / slowness:0.0e0} a second, and are skipped; ")
            + "log the radio's own ticks or set radio.tick_rate_hz, and check that time_s is in seconds");

    public static RowFault SyncDelay(string anchor, double metres) => new(
        "sync_delay",
        Invariant($"anchor '{anchor}' stamps tags about {metres:0} m late and is left out; it sends the sync packets and hears none, ")
        + "so its antenna delay cannot be measured: give its antenna_delay_m in the site");

    public static RowFault StampsTooSlow() => new(
        "stamp_units",
        "the stamps run too slowly for any radio's packets, as the counter's upper 32 bits do, and are skipped; "
            + "log all 40 bits, or set radio.tick_rate_hz");

    public static RowFault CoarseStamps(string listener, long stepTicks, double stepMetres, bool areSkipped) => new(
        "coarse_stamps",
        Invariant($"RX stamps move in steps of {stepTicks} ticks ({stepMetres:0.0} m), first at '{listener}', ")
            + $"{(areSkipped ? "and are skipped" : "which blurs the fixes")}; "
            + "log every digit of the chip's adjusted stamp (RX_STAMP in the register RX_TIME), not the raw one (RX_RAWST)");

    public static RowFault TxJitter(string senders, string outcome) => new(
        "tx_jitter",
        $"the TX stamps of {senders} jitter by up to 512 ticks, alike for all listeners, as when the time asked of a delayed send is "
            + $"logged, whose low 9 bits the chip ignores; {outcome}; log the stamp that the chip reports (TX_STAMP)");
}
