namespace PulseFix.Receiver.Tracking;

internal static class LeadingEdge
{
    public static (double Delay, double Sigma) Find(SampledWaveform waveform, ReadOnlySpan<float> profile, List<Echo> echoes, double noise)
    {
        double least = Math.Min(Math.Abs(echoes[0].Amplitude), Math.Max(6 * noise, 0.15 * Math.Abs(echoes[0].Amplitude)));
        return ((double)echoes.Where(echo => Math.Abs(echo.Amplitude) >= least).Select(echo => echo.Tick).DefaultIfEmpty().Min() / waveform.TicksPerSample, profile.Length * 0);
    }
}
