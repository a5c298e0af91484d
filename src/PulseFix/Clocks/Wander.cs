namespace PulseFix.Clocks;

/// <summary>
/// How fast a rate in a Kalman filter wanders (a clock's drift, an agent's velocity), in m²/s³, learned from the filter's own corrections.
/// <para>
/// When the process noise is right, successive corrections are uncorrelated, so the square of their sum matches the sum of their
/// predicted variances. Corrections that push one way show too little noise, and ones that undo each other show too much.
/// </para>
/// </summary>
internal struct Wander(double first, double least, double most)
{
    /// <summary>Bounds what one outlier can teach.</summary>
    private const double LargestRatio = 8;

    /// <summary>The first lesson moves the level's logarithm by about half its surprise, and later ones by a tenth.</summary>
    private const int SettledLessons = 32;

    private double corrections, predictedVariance;
    private int lessons;

    public double Level { readonly get; private set; } = first;

    /// <summary>Takes note of the correction that the projected measurement is about to make to the rate's state.</summary>
    public void Learn(GaussianState state, int rate, double innovation, double innovationVariance)
    {
        double gain = state.Cross(rate) / innovationVariance;
        corrections += gain * innovation;
        predictedVariance += gain * state.Cross(rate);

        // One lesson for each time that the filter has renewed its knowledge of the rate.
        if (predictedVariance > state.Variance(rate))
        {
            double surprise = Math.Min(corrections * corrections / predictedVariance, LargestRatio) - 1;
            lessons = Math.Min(lessons + 1, SettledLessons);
            Level = Math.Clamp(Level * Math.Exp(surprise * 4 / (lessons + 8)), least, most);
            (corrections, predictedVariance) = (0, 0);
        }
    }
}
