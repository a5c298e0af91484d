namespace PulseFix.Formats;

/// <summary>A fix's bounds as standard deviations, which is what autopilots and ROS take.</summary>
/// <param name="AcrossMetres">The σ of each horizontal coordinate.</param>
/// <param name="UpMetres">The σ of the height.</param>
internal readonly record struct FixSigma(double AcrossMetres, double UpMetres)
{
    /// <summary>The σ that hold 95 % of a round Gaussian in the plane, and of one on a line.</summary>
    private const double PlaneSigmas = 2.448;
    private const double LineSigmas = 1.960;

    /// <summary>Readers take a σ of 0 for a perfect fix, or for none.</summary>
    private const double LeastMetres = 0.001;

    /// <summary>A height that was given, and not measured, gets the horizontal σ.</summary>
    public static FixSigma Of(in Fix fix)
    {
        double across = Math.Max(LeastMetres, (fix.Radius95Metres ?? 0) / PlaneSigmas);
        return new(across, fix.Vertical95Metres is > 0 and var up ? Math.Max(LeastMetres, up / LineSigmas) : across);
    }
}
