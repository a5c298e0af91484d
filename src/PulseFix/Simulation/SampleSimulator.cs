using System.Buffers;
using PulseFix.Simulation.Channels;
using PulseFix.Simulation.Samples;
using PulseFix.Simulation.World;
using PulseFix.Waveform;

namespace PulseFix.Simulation;

/// <summary>Simulates what one agent samples. Each enumeration is the same run from its start, in constant memory.</summary>
public sealed class SampleSimulator
{
    private const double DefaultBeaconSeconds = 2;

    private readonly Scenario scenario;
    private readonly int agentIndex;

    /// <summary>Checks the scenario.</summary>
    /// <param name="scenario">What to simulate.</param>
    /// <param name="agent">The id of the agent that listens. Null selects the first.</param>
    /// <exception cref="InputException">A setting is impossible, or there is no such agent.</exception>
    public SampleSimulator(Scenario scenario, string? agent = null)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        scenario.Validate();
        this.scenario = scenario;
        agentIndex = agent is null ? 0 : scenario.Agents.Select(listener => listener.Id).ToList().IndexOf(agent);
        InputException.Require(agentIndex >= 0, $"the scenario has no agent '{agent}'");
        BurstCount = scenario.RoundCount(scenario.Site.Waveform.Frame == FrameFormat.Beacon ? DefaultBeaconSeconds : 0);
        new Pulse(scenario.Site.Waveform).RequireSampleRate(scenario.SampleRateHz);
        scenario.Channel.ValidateSampling(scenario.SampleRateHz);
        DelaySpread.RequireFit(scenario.Site.Waveform, scenario.Channel);
        BurstPlanner.RequireRate(scenario, BurstCount);
    }

    /// <summary>The id of the agent that listens.</summary>
    public string Agent => scenario.Agents[agentIndex].Id;

    /// <summary>The nominal sample rate.</summary>
    public double SampleRateHz => scenario.SampleRateHz;

    /// <summary>How many bursts the run has.</summary>
    public long BurstCount { get; }

    /// <summary>
    /// The samples, which do not depend on the size of the blocks. A block is valid until the enumeration moves on or ends.
    /// </summary>
    /// <param name="size">The most samples in a block. The default stays in the processor's cache.</param>
    public IEnumerable<SampleBlock> Blocks(int size = 32_768)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        return Render(size);
    }

    /// <summary>The frames that are sent, burst by burst, as a perfect receiver would report them.</summary>
    public IEnumerable<Frame> Frames() => Bursts().SelectMany(burst => burst.Arrivals, (_, arrival) => arrival.Frame);

    /// <summary>Where the agent is in each burst, at the time of the burst's first sample.</summary>
    public IEnumerable<TruePosition> Truth() =>
        Bursts().Select(burst => new TruePosition(burst.Start / SampleRateHz, Agent, burst.Position));

    internal IEnumerable<Burst> Bursts()
    {
        long left = BurstCount;
        foreach (var burst in new BurstPlanner(scenario, agentIndex).Bursts())
        {
            yield return burst;
            if (--left == 0)
            {
                yield break;
            }
        }
    }

    private IEnumerable<SampleBlock> Render(int size)
    {
        using var buffer = MemoryPool<float>.Shared.Rent(size);
        var noise = scenario.Channel.Noise ? new GaussianNoise(new(scenario.Seed, Draw.Noise, agentIndex)) : null;
        var responses = new LinkResponses(scenario);
        var digitizer = new Digitizer(scenario.Channel.FrontEnd, SampleRateHz);
        List<ToneSource> tones = [.. scenario.Channel.Tones.Select((tone, number) =>
            new ToneSource(tone, SampleRateHz, new(scenario.Seed, Draw.Noise, agentIndex, number)))];
        foreach (var burst in Bursts())
        {
            PulseTrain[] trains = [.. burst.Arrivals.Select(arrival => new PulseTrain(scenario, burst, arrival, responses))];
            for (long done = 0; done < burst.Length; done += size)
            {
                var block = buffer.Memory[..(int)Math.Min(size, burst.Length - done)];
                Fill(block.Span, done, noise, trains);
                tones.ForEach(tone => tone.AddTo(block.Span, burst.Start + done));
                digitizer.Apply(block.Span);
                yield return new(burst.Start + done, done == 0, block);
            }
        }
    }

    private static void Fill(Span<float> block, long blockStart, GaussianNoise? noise, PulseTrain[] trains)
    {
        if (noise is null)
        {
            block.Clear();
        }
        else
        {
            noise.Fill(block);
        }

        foreach (var train in trains)
        {
            train.AddTo(block, blockStart);
        }
    }
}
