namespace PulseFix.Simulation.Channels;

/// <summary>How long a channel rings, for the check that a pulse's echoes are over within its interval.</summary>
internal static class DelaySpread
{
    public static void RequireFit(WaveformSettings waveform, ChannelSettings channel)
    {
        if (channel.Rays is { } rays)
        {
            var (meanNs, rmsNs) = Moments(rays);
            waveform.RequireRoomFor(meanNs + (2 * rmsNs), "the rays");
        }
        else if (channel.Model != ChannelModel.Awgn)
        {
            waveform.RequireRoomFor(ClusterModel.Of(channel.Model).SpreadNs, channel.Model.ToString());
        }
    }

    /// <summary>The mean and the deviation of delay, weighted by energy and counted from the first ray.</summary>
    public static (double MeanExcessNs, double RmsNs) Moments(IReadOnlyList<Tap> rays)
    {
        double peak = rays.Max(ray => Math.Abs(ray.Amplitude));
        double Energy(Tap ray) => ray.Amplitude / peak * (ray.Amplitude / peak);
        double total = rays.Sum(Energy);
        double mean = rays.Sum(ray => Energy(ray) * ray.TimeNs) / total;
        double variance = rays.Sum(ray => Energy(ray) * (ray.TimeNs - mean) * (ray.TimeNs - mean)) / total;
        return (mean - rays.Min(ray => ray.TimeNs), Math.Sqrt(variance));
    }
}
