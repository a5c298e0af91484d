using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>Reads the times of one table that are not plain numbers in a stated unit.</summary>
internal sealed partial class RowClock
{
    /// <summary>Unix time reaches this in three thousand years, while in milliseconds it passed it in 1973.</summary>
    public const double LatestSeconds = 1e11;

    /// <summary>The years 2005 to 2100. In milliseconds they begin just above the largest stamp of a 40-bit counter.</summary>
    private const double EarliestUnixSeconds = 1.1e9, LatestUnixSeconds = 4.1e9;

    private const double DaySeconds = 86_400;

    private double? lastSeconds;

    /// <summary>The seconds that a number stands for if it is Unix time, in any unit from seconds to nanoseconds.</summary>
    public static double? OfUnixTime(double number)
    {
        for (double perSecond = 1; perSecond <= 1e9; perSecond *= 1e3)
        {
            if (number / perSecond is >= EarliestUnixSeconds and <= LatestUnixSeconds and var seconds)
            {
                return seconds;
            }
        }

        return null;
    }

    /// <summary>Why <see cref="Read"/> gave no time.</summary>
    public static string Complaint(string text) =>
        YearLast().IsMatch(text) ? "could have its day or its month first; write dates as 2026-03-01 14:05:09.250"
        : TwoParts().IsMatch(text) ? "lacks its hours or its seconds, as a spreadsheet cuts them; use the original file, or write hh:mm:ss"
        : "is not a number, a date and time such as 2026-03-01T14:05:09.250Z, or hh:mm:ss";

    /// <summary>
    /// A date's Unix time, or for a time of day the seconds since the first row's midnight. Its day is the one that puts it nearest to
    /// the row before.
    /// </summary>
    public double? Read(string text)
    {
        var time = TimeText.Parse(text);
        if (time is not { HasDate: false, Seconds: var ofDay })
        {
            return time?.Seconds;
        }

        return lastSeconds = ofDay + (DaySeconds * Math.Round(((lastSeconds ?? ofDay) - ofDay) / DaySeconds));
    }

    [GeneratedRegex("^[0-9]{1,2}[-./][0-9]{1,2}[-./][0-9]{2,4}([ T,]|$)")]
    private static partial Regex YearLast();

    [GeneratedRegex("(^|[ T])[0-9]{1,2}:[0-9]{2}([.,][0-9]+)?$")]
    private static partial Regex TwoParts();
}
