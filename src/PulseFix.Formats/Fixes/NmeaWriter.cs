using System.Globalization;
using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>
/// Writes one agent's fixes as a GPS receiver would: GGA, GST and RMC in one piece. An autopilot acts on any position that it gets, and
/// PX4 even on one that is marked as estimated, so a fix that is not ok is written as none.
/// </summary>
/// <param name="output">Where the sentences go.</param>
/// <param name="frame">The site's place on Earth.</param>
/// <param name="leastSatellites">The number of anchors stands for that of the satellites, but is given as no less than this.</param>
internal sealed class NmeaWriter(TextWriter output, EarthFrame frame, int leastSatellites) : IFixWriter
{
    private const double KnotsPerMetrePerSecond = 3600.0 / 1852;

    /// <summary>Speed is taken over this long, since centimetres of noise between two fixes would read as a walking pace.</summary>
    private const double SpeedSeconds = 0.5;

    /// <summary>Seven decimals of a minute are 0.2 mm; the usual four are 18.5 cm.</summary>
    private const long StepsPerMinute = 10_000_000;

    /// <summary>NMEA's years have two digits, and readers take them for this century.</summary>
    private static readonly DateTime CenturyStart = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly double CenturyStartSeconds = (CenturyStart - DateTime.UnixEpoch).TotalSeconds;
    private static readonly double CenturySeconds = (CenturyStart.AddYears(100) - CenturyStart).TotalSeconds;

    private readonly Queue<(double Seconds, Point Position)> recent = new();

    public void Write(in Fix fix)
    {
        var utc = ToUtc(fix.TimeSeconds);
        string time = Invariant($"{utc:HHmmss.ff}"), date = Invariant($"{utc:ddMMyy}");
        if (fix is not { Status: FixStatus.Ok, Position: { } position })
        {
            recent.Clear();
            output.Write(Sentence($"GPGGA,{time},,,,,0,00,,,M,,M,,") + Sentence($"GPRMC,{time},V,,,,,,,{date},,,N"));
            return;
        }

        var place = frame.ToEarth(position);
        string where = $"{Angle(place.LatitudeDegrees, "00", 'N', 'S')},{Angle(place.LongitudeDegrees, "000", 'E', 'W')}";
        int satellites = Math.Clamp(fix.AnchorCount, leastSatellites, 99);
        double separation = Math.Round(frame.Origin.GeoidSeparationMetres, 3), altitude = place.HeightMetres - separation;
        var (across, up) = FixSigma.Of(fix);

        // ArduPilot judges a fix by its HDOP, so that field carries the radius. PX4 goes by GST, and uses the fix once RMC has come.
        double hdop = Math.Clamp(fix.Radius95Metres ?? 0, 0.1, 99.9);
        output.Write(
            Sentence($"GPGGA,{time},{where},1,{satellites:00},{hdop:F1},{altitude:F3},M,{separation:0.0##},M,,")
            + Sentence($"GPGST,{time},{across:F3},{across:F3},{across:F3},0.0,{across:F3},{across:F3},{up:F3}")
            + Sentence($"GPRMC,{time},A,{where},{SpeedAndCourse(fix.TimeSeconds, position)},{date},,,A"));
    }

    public void Complete()
    {
    }

    /// <summary>A time is taken as seconds since 1970 if that puts it in this century, and otherwise as seconds since 2000.</summary>
    private static DateTime ToUtc(double seconds)
    {
        double intoCentury = (seconds >= CenturyStartSeconds ? seconds - CenturyStartSeconds : seconds) % CenturySeconds;
        return CenturyStart.AddMilliseconds(10 * Math.Round(100 * intoCentury));
    }

    private static string Sentence(FormattableString fields)
    {
        string body = Invariant(fields);
        return Invariant($"${body}*{body.Aggregate(0, (sum, c) => sum ^ c):X2}\r\n");
    }

    /// <summary>Degrees and minutes. Rounding comes first, so that the minutes never read 60.</summary>
    private static string Angle(double degrees, string degreeFormat, char positive, char negative)
    {
        var (whole, steps) = Math.DivRem((long)Math.Round(Math.Abs(degrees) * 60 * StepsPerMinute), 60 * StepsPerMinute);
        string wholeText = whole.ToString(degreeFormat, CultureInfo.InvariantCulture);
        return Invariant($"{wholeText}{(decimal)steps / StepsPerMinute:00.0000000},{(degrees < 0 ? negative : positive)}");
    }

    private string SpeedAndCourse(double seconds, Point position)
    {
        // Of the positions that are old enough, only the newest is kept.
        while (recent.Count > 1 && seconds - recent.ElementAt(1).Seconds is >= SpeedSeconds or <= 0)
        {
            recent.Dequeue();
        }

        recent.Enqueue((seconds, position));
        var (since, from) = recent.Peek();
        var velocity = seconds > since ? (position - from) / (seconds - since) : default;
        double course = Math.Round(frame.BearingDegrees(velocity), 1) % 360;
        return Invariant($"{velocity.HorizontalLength * KnotsPerMetrePerSecond:F2},{course:F1}");
    }
}
