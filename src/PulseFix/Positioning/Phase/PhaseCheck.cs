using PulseFix.Clocks;

namespace PulseFix.Positioning.Phase;

/// <summary>Says in plain words what is wrong with a log's carrier phase, if it has one and little comes of it.</summary>
internal sealed class PhaseCheck(NoticeBoard notices)
{
    /// <summary>A fault that touches less than this share of the rows or fixes is not worth a notice.</summary>
    private const double NotableShare = 0.5;
    private const int FewestFixesToJudge = 20;

    private readonly long[] fixes = new long[Enum.GetValues<PhaseUse>().Length];
    private long rows, unusable, unchanged;
    private Reception lastUnusable;
    private double lastRadians;

    /// <summary>Takes note of a row that has a phase.</summary>
    public void Hear(in Reception row)
    {
        rows++;
        unchanged += row.PhaseRadians == lastRadians ? 1 : 0;
        lastRadians = row.PhaseRadians!.Value;
        if (!Carrier.Of(row).IsKnown)
        {
            unusable++;
            lastUnusable = row;
        }
    }

    /// <summary>Counts a fix that is ok. The phase is not to blame where the track itself is in doubt.</summary>
    public void CountFix(in Fix fix) => fixes[(int)fix.Phase] += fix.Status == FixStatus.Ok ? 1 : 0;

    /// <summary>Reports that the phase has proved right only when it is multiplied by a factor.</summary>
    public void NoteReading(double radiansPerUnit)
    {
        if (radiansPerUnit < 0)
        {
            notices.Finding("phase_sign", $"phase_rad has the wrong sign: it must fall as the path grows; it is used negated");
        }

        if (Math.Abs(radiansPerUnit) != 1)
        {
            notices.Finding("phase_degrees", $"phase_rad is in degrees, and is used so; name the column phase_deg");
        }
    }

    /// <summary>Reports why the phase has gone unused so far, if it has.</summary>
    public void Review()
    {
        if (rows > 0 && fixes.Sum() >= FewestFixesToJudge && Cause() is { } cause)
        {
            notices.Finding("phase_unused", $"most fixes rest on the stamps alone, without the carrier phase: {cause}");
        }
    }

    private FormattableString? Cause()
    {
        double notable = NotableShare * fixes.Sum();
        if (unusable > NotableShare * rows)
        {
            return lastUnusable.CarrierHz is not { } hz ? (FormattableString)$"its rows have no carrier_hz"
                : !double.IsFinite(lastUnusable.PhaseRadians!.Value) ? (FormattableString)$"phase_rad is not a number"
                : $"carrier_hz is {hz:G6}, which is no UWB channel; give it in hertz, such as 4492800000, or name the column carrier_mhz";
        }

        if (unchanged > NotableShare * rows)
        {
            return $"phase_rad hardly ever changes, so it is a placeholder";
        }

        if (fixes[(int)PhaseUse.None] == fixes.Sum())
        {
            return $"no agent has logged one, and that of the anchors alone, as in an uplink, is not used";
        }

        if (fixes[(int)PhaseUse.NoBase] > notable)
        {
            return $"it needs an anchor that logs the phase of the same packets, and --synchronized passes such rows over";
        }

        if (fixes[(int)PhaseUse.NoLock] > notable)
        {
            return $"it does not follow the paths from packet to packet; it is noise or the wrong register, or packets are too far apart";
        }

        return null;
    }
}
