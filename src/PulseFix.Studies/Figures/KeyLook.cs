using System.Globalization;
using PulseFix.Reports.Charts;

namespace PulseFix.Studies.Figures;

/// <summary>How a swept key appears in a figure.</summary>
/// <param name="Axis">The title of its axis.</param>
/// <param name="Legend">The words for one of its values.</param>
/// <param name="Scale">How its values are spaced.</param>
internal sealed record KeyLook(string Axis, Func<string, string> Legend, KeyScale Scale = KeyScale.Linear)
{
    private static readonly double[] ThresholdTicks = [0, 0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 0.9999, 0.99999];

    /// <summary>Any other key is shown by its own name, which ends in its unit.</summary>
    public static KeyLook Of(string key) => key.ToLowerInvariant() switch
    {
        "channel.ebn0_db" => new("Eb/N0 of one pulse (dB)", value => $"{value} dB"),
        "channel.model" => new("Channel model", value => value),
        "waveform.repetitions" => new("Pulses in a symbol, Nr", value => $"Nr = {value}"),
        "receiver.method" => new("Receiver", value => value),
        "receiver.rule" => new("Rule for choosing a symbol", value => value.Replace('_', ' ')),
        "receiver.threshold" => new("Confidence threshold", value => $"threshold {value}", KeyScale.NearOne),
        "detector.false_alarm" => new("False-alarm probability of one symbol", value => $"PFA {value}", KeyScale.Logarithmic),
        "detector.misses_allowed" => new("Later SFD symbols that may be missed", value => $"may miss {value}"),
        "simulation.sfd_first_share" => new("First symbol's share of the SFD's energy", value => $"share {value}"),
        _ => new(key, value => $"{key[(key.IndexOf('.', StringComparison.Ordinal) + 1)..]} = {value}"),
    };

    /// <summary>The axis for these values, and where a value lies on it.</summary>
    public (ChartAxis Axis, Func<double, double> Place) Lay(IReadOnlyCollection<double> values) => Scale switch
    {
        KeyScale.Logarithmic when values.All(value => value > 0) => (new(Axis) { Logarithmic = true }, value => value),
        KeyScale.NearOne when values.All(value => value < 1) => (
            new(Axis) { Ticks = [.. ThresholdTicks.Select(tick => (Nines(tick), tick.ToString(CultureInfo.InvariantCulture)))] }, Nines),
        _ => (new(Axis), value => value),
    };

    private static double Nines(double value) => -Math.Log10(1 - value);
}

/// <summary>How the values of a key are spaced along an axis.</summary>
internal enum KeyScale
{
    Linear,
    Logarithmic,

    /// <summary>0.9, 0.99 and 0.999 lie evenly apart.</summary>
    NearOne,
}
