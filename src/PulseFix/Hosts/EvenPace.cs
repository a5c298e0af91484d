namespace PulseFix.Hosts;

/// <summary>
/// Refines coarse times of rows that have no counter. Kits measure at a steady rate, so the rows that bear one time are spread evenly
/// over its step, at the rate of the step before. Times are coarse if several rounds of the anchors bear the same one.
/// </summary>
internal struct EvenPace
{
    /// <summary>A row may be logged twice, so it takes a third to show a second round.</summary>
    private const int RoundsForProof = 3;

    /// <summary>Batches that are stamped on arrival share a time too, but come at odd intervals.</summary>
    private const double Rounding = 1e-4;
    private static readonly double[] Steps = [0.1, 1];

    private (string, string?) firstLink;
    private double hostSeconds;
    private int rows, rounds, rowsBefore, ticks;

    /// <summary>The step that the times are cut to; 0 if they are fine.</summary>
    public double StepSeconds { get; private set; }

    /// <summary>The row's time; null if it is coarse and the rate is not known yet, which takes one whole step.</summary>
    /// <param name="seconds">Its time as it was logged.</param>
    /// <param name="link">The anchors that it names.</param>
    public double? Refine(double seconds, (string, string?) link)
    {
        if (rows == 0 || seconds != hostSeconds)
        {
            Tick(seconds);
            firstLink = link;
        }

        rounds += rows == 0 || link == firstLink ? 1 : 0;
        int place = rows++;
        if (StepSeconds == 0)
        {
            return ticks == 1 && rounds >= RoundsForProof ? null : seconds;
        }

        return rowsBefore == 0 ? null : seconds + (StepSeconds * Math.Min(place + 0.5, rowsBefore) / rowsBefore);
    }

    private void Tick(double seconds)
    {
        double step = seconds - hostSeconds;
        bool isCut = rounds >= RoundsForProof || StepSeconds > 0;
        double round = isCut ? RoundStep(step) : 0;

        // The log begins within its first step, and a step before a gap may be cut short, so neither tells the rate.
        rowsBefore = round > 0 && ticks > 1 ? rows : rowsBefore;
        bool isGap = StepSeconds > 0 && Math.Abs(Math.IEEERemainder(step, StepSeconds)) < Rounding;
        StepSeconds = isGap ? StepSeconds : round;
        hostSeconds = seconds;
        ticks = Math.Min(ticks + 1, 2);
        rows = 0;
        rounds = 0;
    }

    private static double RoundStep(double step) => Array.Find(Steps, each => Math.Abs(step - each) < Rounding);
}
