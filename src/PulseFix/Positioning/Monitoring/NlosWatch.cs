using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Monitoring;

/// <summary>A count of one anchor's rows, of those that were distrusted, and of how long those read in all.</summary>
internal readonly record struct NlosTally(long Rows, long Distrusted, double SumMetres)
{
    /// <summary>A fault that touches less than this share of the rows, or is smaller than this, is not worth a word.</summary>
    private const double NotableShare = 0.25;
    private const double NotableMetres = 0.15;

    public double Share => Distrusted / (double)Math.Max(1, Rows);

    public double Metres => SumMetres / Math.Max(1, Distrusted);

    public bool IsNotable => Share > NotableShare && Metres > NotableMetres;

    public static NlosTally operator +(NlosTally a, NlosTally b) =>
        new(a.Rows + b.Rows, a.Distrusted + b.Distrusted, a.SumMetres + b.SumMetres);
}

/// <summary>Finds the periods in which one anchor's paths read long. It judges the rows in short windows, and joins those.</summary>
internal sealed class NlosWatch
{
    private const double WindowSeconds = 0.5;
    private const int FewestRows = 3;

    /// <summary>Trust is back about a second after a burst of outliers, so those stay shorter than this.</summary>
    private const double LeastSeconds = 3;

    /// <summary>A period outlasts this many clear windows, as a path that flips between two lengths gives them.</summary>
    private const int MostClearWindows = 2;

    private NlosTally window, pending;
    private double steppedAt = double.NaN, windowFrom, periodFrom = double.NaN;
    private int clearWindows;

    public NlosTally Lifetime { get; private set; }

    /// <summary>The rows within the periods.</summary>
    public NlosTally InPeriods { get; private set; }

    public void Record(double biasMetres, double trust)
    {
        NlosTally row = trust < PathState.LeastTrusted ? new(1, 1, biasMetres) : new(1, 0, 0);
        window += row;
        Lifetime += row;
    }

    /// <summary>Called as the rows' time moves on. Gives the present period each time that it has grown, once it is long enough.</summary>
    public Period? Step(double logSeconds, double patienceSeconds)
    {
        // Nothing is known of a gap in the log, so no window and no period spans one.
        if (!(logSeconds - steppedAt <= patienceSeconds))
        {
            window = pending = default;
            windowFrom = logSeconds;
            periodFrom = double.NaN;
        }

        steppedAt = logSeconds;
        double seconds = logSeconds - windowFrom;
        if (seconds < WindowSeconds || (window.Rows < FewestRows && seconds < patienceSeconds))
        {
            return null;
        }

        var closed = window;
        double from = windowFrom;
        window = default;
        windowFrom = logSeconds;
        pending += closed;
        if (!closed.IsNotable)
        {
            if (++clearWindows > MostClearWindows || closed.Rows == 0 || double.IsNaN(periodFrom))
            {
                periodFrom = double.NaN;
                pending = default;
            }

            return null;
        }

        clearWindows = 0;
        periodFrom = double.IsNaN(periodFrom) ? from : periodFrom;
        if (logSeconds - periodFrom < LeastSeconds || pending.Rows + InPeriods.Rows < LeastSeconds * FewestRows)
        {
            return null;
        }

        InPeriods += pending;
        pending = default;
        return new(periodFrom, logSeconds);
    }
}
