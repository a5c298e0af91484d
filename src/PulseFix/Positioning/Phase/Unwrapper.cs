using PulseFix.Clocks;
using PulseFix.Estimation;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// Turns packets into the rows of a <see cref="PhaseFilter"/>. Each phase is unwrapped to the cycle nearest its prediction. A link starts
/// afresh when that prediction is too vague, or when its rows stop fitting; one that fits worse than the others does so at every row, and
/// moves nothing until it has proved itself again.
/// </summary>
/// <param name="filter">The filter.</param>
/// <param name="radiansPerUnit">What the logged phases are multiplied by.</param>
internal sealed class Unwrapper(PhaseFilter filter, double radiansPerUnit)
{
    /// <summary>With a σ of this share of a wavelength, one row in 80 is unwrapped to the wrong cycle.</summary>
    private const double VaguestCycles = 0.2;

    /// <summary>A variance this large comes from an unknown state, which takes up whichever cycle is chosen.</summary>
    private const double LooseVariance = PhaseErrors.UnknownVariance / 10;

    /// <summary>
    /// A link is suspect after so many rejections running, or with a coherence this far below that of the last rows of all.
    /// </summary>
    private const int MostRejections = 3;
    private const double SuspectCoherence = 0.25;
    private const double CoherenceRows = 50;

    /// <summary>A suspect link whose rows cannot be tested is forgiven at this share of the usual pace.</summary>
    private const double UntestedWeight = 0.25;

    /// <summary>An innovation says little of the noise once its variance is so many times that of the noise.</summary>
    private const double VaguestForNoise = 4;

    /// <summary>
    /// A rejected row may be the start of a turn. This share of the squared speed that would explain it is allowed. Tuned.
    /// </summary>
    private const double TurnShare = 0.3;

    /// <summary>A gap of so many usual ones between packets is a whole round, which may have been on another carrier.</summary>
    private const double RoundGaps = 3.5;

    /// <summary>Steps up or down by this factor settle on the median.</summary>
    private const double GapStep = 1.1;

    private readonly KalmanState state = filter.State;
    private readonly PhaseNetwork network = filter.Network;

    /// <summary>In radians, which its limits suit as well as metres.</summary>
    private MeasurementNoise noise = MeasurementNoise.From(PhaseErrors.FirstNoiseRadians);
    private double coherence = PhaseLink.FirstCoherence, usualGapSeconds;
    private int lastCarrier = -1;
    private PhaseLink? lastRejected;

    /// <summary>Takes a packet that the agent heard with a phase.</summary>
    /// <param name="packet">The packet, which is later than the filter's time.</param>
    /// <param name="isClear">Whether the tracker trusts the path from its sender.</param>
    public void Push(in Observation packet, bool isClear)
    {
        double seconds = packet.OwnSeconds;
        int carrier = network.AdmitCarrier(packet.Carrier.Hz, seconds);
        WatchForRetuning(carrier, seconds - filter.Seconds);
        filter.Advance(seconds);
        int sender = carrier < 0 ? -1 : network.Senders.Admit(packet.Anchor, filter.Position, seconds);
        if (sender < 0)
        {
            return;
        }

        if (!isClear)
        {
            network.DropSender(sender);
            return;
        }

        network.Senders.Keep(sender, seconds);
        double wavelength = Physics.SpeedOfLight / packet.Carrier.Hz;
        state.Reset(PhaseFilter.SharedNoise, 0, NoiseVariance(wavelength));
        foreach (var stamp in packet.Overheard!)
        {
            if (stamp.Carrier.IsKnown && network.Bases.Admit(stamp.Anchor, filter.Position, seconds) is >= 0 and var station)
            {
                double stampMetres = (seconds - (stamp.Ticks / filter.Site.Radio.TickRateHz)) * Physics.SpeedOfLight;
                double cycles = (stamp.Carrier.Radians - packet.Carrier.Radians) * radiansPerUnit / Math.Tau;
                PushDifference(network.Link(sender, station, carrier), stampMetres, cycles * wavelength, wavelength);
            }
        }
    }

    private double NoiseVariance(double wavelength) => noise.Variance * wavelength * wavelength / (Math.Tau * Math.Tau);

    private void WatchForRetuning(int carrier, double gapSeconds)
    {
        if (carrier != lastCarrier || gapSeconds > RoundGaps * usualGapSeconds)
        {
            Array.ForEach(network.Stations, station => station.IsTuned = false);
        }

        usualGapSeconds = usualGapSeconds == 0 ? gapSeconds : usualGapSeconds * (gapSeconds > usualGapSeconds ? GapStep : 1 / GapStep);
        lastCarrier = carrier;
    }

    /// <summary>Takes the agent's stamp and phase less those of a base.</summary>
    private void PushDifference(PhaseLink link, double stampMetres, double phaseMetres, double wavelength)
    {
        var station = network.Stations[link.Base];
        var sender = network.Senders.PositionOf(link.Sender);
        double flights = sender.DistanceTo(filter.Position) - sender.DistanceTo(network.Bases.PositionOf(link.Base));

        // A wild stamp has timed an echo, or another packet, and so has its phase.
        if (!station.PushStamps(state, stampMetres - flights))
        {
            return;
        }

        station.Tune(state);
        var slope = filter.SlopeOf(link);
        ReadOnlySpan<Term> terms =
        [
            new(0, slope.X), new(1, slope.Y), new(2, slope.Z),
            new(station.Clock, 1), new(station.Angle, 1), new(link.Ambiguity, 1), new(PhaseFilter.SharedNoise, 1),
        ];
        double predicted = flights + state[station.Clock] + state[station.Angle] + state[link.Ambiguity] + state[PhaseFilter.SharedNoise];
        double innovation = Math.IEEERemainder(phaseMetres - predicted, wavelength);
        if (!TryUpdate(link, innovation, state.Project(terms) + NoiseVariance(wavelength)))
        {
            link.Restart(state, wavelength, innovation, filter.Seconds);
            state.Correct(0, state.Project(terms) + NoiseVariance(wavelength));
        }
    }

    /// <summary>Takes or rejects a projected row. False if its link must start afresh instead.</summary>
    private bool TryUpdate(PhaseLink link, double innovation, double variance)
    {
        bool isLoose = variance > LooseVariance;
        if (!link.IsStarted || (!isLoose && Math.Sqrt(variance) > VaguestCycles * link.WavelengthMetres))
        {
            return false;
        }

        // The first row on a carrier only gives the synthesizers' angle, and there is nothing to test it by.
        double agreement = isLoose ? coherence : Math.Cos(Math.Tau * innovation / link.WavelengthMetres);
        coherence += (agreement - coherence) / CoherenceRows;
        if (IsSuspect(link))
        {
            link.Score(agreement, isLoose ? UntestedWeight : 1);
            return false;
        }

        var station = network.Stations[link.Base];
        if (isLoose)
        {
            station.Opener = link;
            state.Correct(innovation, variance);
            return true;
        }

        if (link.IsLocked && variance < VaguestForNoise * NoiseVariance(link.WavelengthMetres))
        {
            noise.Learn(innovation, variance);
        }

        if (PhaseErrors.IsBeyondGate(innovation, variance))
        {
            Reject(link, station, innovation, agreement);
        }
        else
        {
            Accept(link, station, innovation, variance, agreement);
        }

        return true;
    }

    private bool IsSuspect(PhaseLink link) => link.Rejections >= MostRejections || link.Coherence < coherence - SuspectCoherence;

    private void Accept(PhaseLink link, BaseStation station, double innovation, double variance, double agreement)
    {
        link.Fit(agreement, filter.Seconds);
        station.Confirm(agreement, filter.Seconds);
        if (link.IsLocked)
        {
            network.Bases.Keep(link.Base, filter.Seconds);
        }

        filter.Learn(innovation, variance);
        station.Learn(state, innovation, variance);
        state.Correct(innovation, variance);
    }

    private void Reject(PhaseLink link, BaseStation station, double innovation, double agreement)
    {
        if (station.Opener is not null)
        {
            station.Dispute(link, agreement);
            return;
        }

        // A slip befalls one sender, and a turn several.
        link.Reject(agreement);
        if (lastRejected is { Rejections: > 0 } && lastRejected.Sender != link.Sender)
        {
            double seconds = filter.Seconds - link.FittedAt, speed = innovation / seconds;
            filter.Motion.AllowManoeuvre(state, seconds, Math.Min(1, TurnShare * Math.Pow(speed / Motion.ManoeuvreSpeed, 2)));
        }

        lastRejected = link;
    }
}
