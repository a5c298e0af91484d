namespace PulseFix.Live.Mavlink;

/// <summary>
/// Counts the jumps in the positions that an autopilot gets. Told of one, it moves its estimate there. Untold, it would reject the new
/// positions for seconds, or take the jump for motion and fly against it.
/// </summary>
internal sealed class ResetCounter
{
    /// <summary>A velocity says where the agent goes for about this long. An agent that is farther after a pause has jumped too.</summary>
    private const double AheadSeconds = 0.3;

    /// <summary>What a hard manoeuvre, at 5 m/s², adds within that time.</summary>
    private const double ManoeuvreMetres = 0.2;

    private Fix? last;
    private byte count;

    /// <summary>The count with this fix, which has a position. It wraps, as the autopilots expect.</summary>
    public byte After(in Fix fix)
    {
        if (last is { } before)
        {
            double seconds = Math.Clamp(fix.TimeSeconds - before.TimeSeconds, 0, AheadSeconds);
            var miss = fix.Position!.Value - before.Position!.Value - ((before.VelocityMetresPerSecond ?? default) * seconds);
            bool hasJumped = miss.HorizontalLength > ManoeuvreMetres + before.Radius95Metres + fix.Radius95Metres
                || Math.Abs(miss.Z) > ManoeuvreMetres + before.Vertical95Metres + fix.Vertical95Metres;
            count += hasJumped ? (byte)1 : (byte)0;
        }

        last = fix;
        return count;
    }
}
