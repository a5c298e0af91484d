namespace PulseFix.Positioning.Errors;

/// <summary>What a site's calibration means for the errors that are left in a row. The default is no calibration.</summary>
/// <param name="Share">The share of the lasting errors' variance that it has taken off here, from 0 to 1.</param>
/// <param name="UnseenVariance">
/// A path's variance that it has taken off the misfit alone. Without a reference, the errors that look like a move stay in the fix.
/// </param>
internal readonly record struct CalibrationGain(double Share, double UnseenVariance)
{
    /// <summary>However well it fitted, a calibration ages, so only this much of its gain is counted on. Tuned on the flights.</summary>
    private const double TrustedShare = 0.8;

    /// <summary>The share of the lasting errors' variance to allow for.</summary>
    public double LastingShare => 1 - (TrustedShare * Share);
}
