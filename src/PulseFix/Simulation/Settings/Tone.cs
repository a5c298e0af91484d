namespace PulseFix.Simulation;

/// <summary>A narrowband interferer in an agent's samples.</summary>
/// <param name="FrequencyHz">Its frequency at the start of the run.</param>
/// <param name="LevelDb">Its carrier's power over that of the noise in the whole sampled band, before any filter.</param>
public sealed record Tone(double FrequencyHz, double LevelDb)
{
    /// <summary>Each one costs about as much as the rest of the simulation.</summary>
    internal const int MaxCount = 64;

    /// <summary>When it is switched on, counted from the capture's first sample.</summary>
    public double StartSeconds { get; init; }

    /// <summary>When it is switched off. Null is never.</summary>
    public double? EndSeconds { get; init; }

    /// <summary>How fast its frequency moves.</summary>
    public double DriftHzPerSecond { get; init; }

    /// <summary>The frequency of the sine that modulates it.</summary>
    public double ModulationHz { get; init; } = 100e3;

    /// <summary>How far that sine moves its frequency, either way.</summary>
    public double DeviationHz { get; init; }

    /// <summary>By what share that sine moves its amplitude, either way.</summary>
    public double Depth { get; init; }

    /// <summary>Its carrier's amplitude, beside noise of unit variance.</summary>
    internal double Amplitude => Math.Sqrt(2 * Math.Pow(10, LevelDb / 10));

    internal void Validate(double sampleRateHz)
    {
        // Modulation must be slow beside the pieces in which a tone is made.
        const double MaxModulationShare = 1e-3;
        Bounds.Require(FrequencyHz, "frequency_hz", sampleRateHz * 1e-6, sampleRateHz / 2);
        Bounds.Require(LevelDb, "level_db", -100, 100);
        Bounds.Require(StartSeconds, "start_s", 0, double.PositiveInfinity);
        Bounds.Require(EndSeconds, "end_s", StartSeconds, double.PositiveInfinity);
        Bounds.Require(DriftHzPerSecond, "drift_hz_s", -1e15, 1e15);
        Bounds.Require(Depth, "depth", 0, 1);
        Bounds.Require(DeviationHz, "deviation_hz", 0, sampleRateHz / 2);
        Bounds.Require(ModulationHz, "modulation_hz", 1, Math.Max(MaxModulationShare * sampleRateHz, 100e3));
    }
}
