using System.Globalization;
using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>Finds the sample rate from a column of rounded times, and refuses one whose steps are uneven.</summary>
internal sealed class TimeColumn(string name)
{
    private (long Index, double Seconds)? first;
    private (long Index, double Seconds) last;
    private (double Seconds, long Line) shortest = (double.PositiveInfinity, 0);
    private (double Seconds, long Line) longest = (double.NegativeInfinity, 0);

    /// <summary>The rate that a stated interval stands for: 1 / 4e-8 is 25 MS/s, whatever the last bit of the quotient.</summary>
    public static double RateOf(double intervalSeconds) => Roundest(1 / intervalSeconds, relativeError: 0);

    public void Add(long index, double seconds, long line)
    {
        if (first is not null)
        {
            double step = (seconds - last.Seconds) / (index - last.Index);
            shortest = step < shortest.Seconds ? (step, line) : shortest;
            longest = step > longest.Seconds ? (step, line) : longest;
        }

        last = (index, seconds);
        first ??= last;
    }

    /// <summary>The rate; null with fewer than two times.</summary>
    public double? SampleRateHz()
    {
        if (first is not { } start || last.Index == start.Index)
        {
            return null;
        }

        double span = last.Seconds - start.Seconds;
        double step = span / (last.Index - start.Index);
        if (shortest.Seconds < 0 || step is not (> 1e-300 and < 1e300))
        {
            throw new InputException("the times in the first column do not rise; export one segment, with time first", name, shortest.Line);
        }

        // Rounding makes some steps short for each that it makes long. A gap makes one long, and leaves the rest as they were.
        if (longest.Seconds > 1.5 * step && shortest.Seconds > 0.75 * step)
        {
            string jump = Invariant($"the time jumps by {longest.Seconds:G3} s where the step is {shortest.Seconds:G3} s");
            throw new InputException($"{jump}; are rows missing?", name, longest.Line);
        }

        return Roundest(1 / step, relativeError: (longest.Seconds - shortest.Seconds) / span);
    }

    /// <summary>Instruments sample at round rates, so take the number with the fewest digits that the rounded times allow.</summary>
    private static double Roundest(double rateHz, double relativeError)
    {
        const double ArithmeticError = 1e-12;
        return Enumerable.Range(0, 17)
            .Select(decimals => double.Parse(rateHz.ToString($"E{decimals}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            .FirstOrDefault(round => Math.Abs(round - rateHz) <= rateHz * (relativeError + ArithmeticError), rateHz);
    }
}
