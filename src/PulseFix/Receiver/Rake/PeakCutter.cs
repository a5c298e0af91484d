using PulseFix.Receiver.Kernels;

namespace PulseFix.Receiver.Rake;

/// <summary>A channel's profile, as one anchor's frame showed it, and the deviation of its noise.</summary>
internal readonly record struct AnchorProfile(int Anchor, ReadOnlyMemory<float> Response, double Noise);

/// <summary>
/// The stretch of a profile around one of its peaks, in deviations of the noise, at the points of a <see cref="PeakShape"/>.
/// </summary>
/// <param name="Profile">Where it is from.</param>
/// <param name="Centre">The place of its middle there, in samples.</param>
/// <param name="Values">The profile at those points.</param>
internal sealed record Cutting(AnchorProfile Profile, double Centre, float[] Values);

/// <summary>Cuts the clearest peaks out of profiles, so that those of one shape come out alike whatever their phase.</summary>
internal sealed class PeakCutter(SampledWaveform waveform)
{
    private const int MaxPeaks = 8;

    /// <summary>
    /// Noise hides the shape of a peak under this, and the skirts of the strongest hide that of one under this share of it.
    /// </summary>
    private const double MinSigmas = 15, MinShare = 0.05;

    /// <summary>Two peaks nearer than this are lobes of one.</summary>
    private const double ApartTau = 1.5;

    private const int CentringRounds = 3, Lobes = 6, TickBits = 7;

    /// <summary>Lanczos's interpolation.</summary>
    private static readonly PhaseTable Interpolator = new(x => Math.Abs(x) < Lobes ? Sinc(x) * Sinc(x / Lobes) : 0, Lobes, TickBits);

    /// <summary>The highest peaks, the highest first, each cut about its centre of energy.</summary>
    public List<Cutting> Cut(AnchorProfile profile, int count = MaxPeaks)
    {
        List<Cutting> cuttings = [];
        float[] rest = profile.Response.ToArray();
        double least = Math.Max(MinSigmas * profile.Noise, MinShare * SampleKernels.Height(rest));
        for (int apart = (int)(ApartTau * waveform.Tau); cuttings.Count < count;)
        {
            int top = SampleKernels.Highest(rest);
            if (!(Math.Abs(rest[top]) > least))
            {
                break;
            }

            rest.AsSpan(Math.Max(0, top - apart)..Math.Min(rest.Length, top + apart + 1)).Clear();
            var cutting = At(profile, top);
            for (int round = 0; round < CentringRounds; round++)
            {
                cutting = Move(cutting, CentreOfEnergy(cutting.Values));
            }

            cuttings.Add(cutting);
        }

        return cuttings;
    }

    /// <summary>The same peak, cut where this shape fits it best.</summary>
    public Cutting Align(Cutting cutting, PeakShape shape) => Move(cutting, shape.Fit(cutting.Values).LateTau);

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);

    private static double CentreOfEnergy(float[] values)
    {
        double energy = 0, moment = 0;
        for (int point = PeakShape.Side - PeakShape.CoreSide; point <= PeakShape.Side + PeakShape.CoreSide; point++)
        {
            energy += values[point] * values[point];
            moment += values[point] * values[point] * PeakShape.TimeOf(point);
        }

        return moment / energy;
    }

    private Cutting Move(Cutting cutting, double lateTau) =>
        Math.Abs(lateTau) < ApartTau ? At(cutting.Profile, cutting.Centre + (lateTau * waveform.Tau)) : cutting;

    private Cutting At(AnchorProfile profile, double centre)
    {
        var response = profile.Response.Span;
        float[] values = new float[PeakShape.Points];
        for (int point = 0; point < values.Length; point++)
        {
            int tick = (int)Math.Round((centre + (PeakShape.TimeOf(point) * waveform.Tau)) * (1 << TickBits));
            int first = Interpolator.First(tick);
            bool isInside = first >= 0 && first + Interpolator.Width <= response.Length;
            values[point] = isInside ? (float)(VectorKernels.Dot(response[first..], Interpolator.Row(tick)) / profile.Noise) : 0;
        }

        return new(profile, centre, values);
    }
}
