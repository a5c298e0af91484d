namespace PulseFix.Simulation.World;

/// <summary>
/// The carrier on which all radios are at each moment, and the phase that a listener reads on it. A carrier comes from the crystal that
/// drives the counter, through a synthesizer that locks at a random phase θ whenever it is retuned. With g the time that a clock has
/// gained,
/// <code>
/// phase = 2π·f·(g_sender − g_listener − flight) + θ_sender − θ_listener + the link's bias + slips + noise
/// </code>
/// </summary>
internal sealed class CarrierPlan(Scenario scenario)
{
    /// <summary>Finer than any radio reads a phase.</summary>
    private const int Digits = 3;

    private readonly PacketSettings settings = scenario.Packets;
    private readonly Dictionary<Node, (long Dwell, int Life, double Radians)> locks = [];
    private readonly Dictionary<SimulatedLink, LinkPhase> links = [];

    /// <summary>Adds the carrier and its phase to the reception of a packet that left at a true time.</summary>
    public Reception AddPhase(in Reception reception, SimulatedLink link, in Passage passage, double seconds)
    {
        int carriers = settings.CarriersHz.Count;
        long dwell = carriers == 1 ? 0 : (long)(seconds * scenario.RateHz) / settings.CarrierRounds;
        int carrier = (int)(dwell % carriers);
        double hz = settings.CarriersHz[carrier];
        double ahead = link.Sender.Oscillator.GainAt(seconds) - link.Listener.Oscillator.GainAt(seconds);
        double radians = Math.Tau * hz * (ahead - passage.FlightSeconds);
        radians += LockedAt(link.Sender, dwell, seconds) - LockedAt(link.Listener, dwell, seconds);
        radians += ErrorOf(link, carrier, seconds);
        double wrapped = Math.Round(Math.IEEERemainder(radians, Math.Tau), Digits);
        return reception with { CarrierHz = hz, PhaseRadians = passage.ZeroStamp ? null : wrapped };
    }

    private double LockedAt(Node node, long dwell, double seconds)
    {
        int life = node.LifeAt(seconds);
        if (!locks.TryGetValue(node, out var locked) || locked.Dwell != dwell || locked.Life != life)
        {
            double radians = new RandomStream(scenario.Seed, Draw.Synthesizer, node.Number, dwell, life).Uniform(0, Math.Tau);
            locks[node] = locked = (dwell, life, radians);
        }

        return locked.Radians;
    }

    private double ErrorOf(SimulatedLink link, int carrier, double seconds)
    {
        if (!links.TryGetValue(link, out var phase))
        {
            links[link] = phase = new(new(scenario.Seed, Draw.Phase, link.Sender.Number, link.Listener.Number), BiasesOf(link));
        }

        double slipChance = link.SlipChanceAt(seconds);
        phase.Slip = slipChance == 0 ? 0 : phase.Random.Chance(slipChance) ? phase.Random.Uniform(0, Math.Tau) : phase.Slip;
        return phase.Biases[carrier] + phase.Slip + (settings.PhaseNoiseRadians * phase.Random.Gaussian());
    }

    /// <summary>Echoes and antennas turn the phase alike in both directions of a link.</summary>
    private double[] BiasesOf(SimulatedLink link)
    {
        int first = Math.Min(link.Sender.Number, link.Listener.Number), second = Math.Max(link.Sender.Number, link.Listener.Number);
        var random = new RandomStream(scenario.Seed, Draw.PhaseBias, first, second);
        return [.. settings.CarriersHz.Select(_ => settings.PhaseBiasRadians * random.Gaussian())];
    }

    private sealed record LinkPhase(RandomStream Random, double[] Biases)
    {
        public double Slip { get; set; }
    }
}
