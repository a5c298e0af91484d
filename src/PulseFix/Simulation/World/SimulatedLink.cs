namespace PulseFix.Simulation.World;

/// <summary>The way of one packet or frame from a sender to a listener.</summary>
/// <param name="DistanceMetres">The straight line.</param>
/// <param name="ExcessMetres">What antennas and faults add to it.</param>
/// <param name="FirstPathLossDb">How much weaker the earliest path is, beyond the link's loss, for being blocked.</param>
/// <param name="ZeroStamp">Whether the radio fails to stamp it.</param>
internal readonly record struct Passage(double DistanceMetres, double ExcessMetres, double FirstPathLossDb, bool ZeroStamp)
{
    public double FlightSeconds => (DistanceMetres + ExcessMetres) / Physics.SpeedOfLight;
}

/// <summary>One direction between two nodes, with the faults that befall it.</summary>
internal sealed class SimulatedLink
{
    /// <summary>The chance that a run of bad packets ends with each one: runs last three packets on average.</summary>
    private const double RunEndChance = 1.0 / 3;

    /// <summary>A path round or through an obstacle scatters by about a tenth of what it adds.</summary>
    private const double BlockedScatter = 0.1;

    /// <summary>An obstacle takes more from the first path than from the echoes, which come round it.</summary>
    private const double BlockedFirstPathShare = 0.5;

    private readonly Fault[] faults;

    /// <summary>For each fault, what its present run of packets adds, or zero between runs.</summary>
    private readonly double[] runMetres;

    public SimulatedLink(Scenario scenario, Node sender, Node listener)
    {
        Sender = sender;
        Listener = listener;
        Random = new(scenario.Seed, Draw.Link, sender.Number, listener.Number);
        faults = scenario.Faults.Count == 0 ? [] : [.. scenario.Faults.Where(Affects)];
        runMetres = faults.Length == 0 ? [] : new double[faults.Length];
    }

    public Node Sender { get; }

    public Node Listener { get; }

    public RandomStream Random { get; }

    /// <summary>What faults take from the whole signal at a time: infinite when nothing gets through.</summary>
    public double LossDbAt(double seconds)
    {
        double lossDb = Listener.IsOnAt(seconds) ? 0 : double.PositiveInfinity;
        foreach (var fault in faults)
        {
            lossDb += fault.IsActiveAt(seconds) ? fault.AttenuationDb : 0;
        }

        return lossDb;
    }

    /// <summary>The chance that the phase of a packet slips; 0 while no such fault is active.</summary>
    public double SlipChanceAt(double seconds)
    {
        double chance = 0;
        foreach (var fault in faults)
        {
            chance += fault.Kind == FaultKind.PhaseSlips && fault.IsActiveAt(seconds) ? fault.Chance : 0;
        }

        return chance;
    }

    /// <summary>Sends the next packet or frame.</summary>
    public Passage Cross(double seconds)
    {
        double excess = Sender.AntennaMetres + Listener.AntennaMetres;
        double firstPathLossDb = 0;
        bool zeroStamp = false;
        for (int i = 0; i < faults.Length; i++)
        {
            var fault = faults[i];
            if (fault.IsActiveAt(seconds))
            {
                excess += ExcessMetres(fault, ref runMetres[i]);
                firstPathLossDb += fault.Kind == FaultKind.Blocked ? BlockedFirstPathShare * fault.AttenuationDb : 0;
                zeroStamp |= fault.Kind == FaultKind.ZeroStamps && Random.Chance(fault.Chance);
            }
        }

        double distance = Sender.Trajectory.PositionAt(seconds).DistanceTo(Listener.Trajectory.PositionAt(seconds));
        return new(distance, excess, firstPathLossDb, zeroStamp);
    }

    private double ExcessMetres(Fault fault, ref double run)
    {
        switch (fault.Kind)
        {
            case FaultKind.Blocked:
                return fault.AddedMetres * Math.Max(0, 1 + (BlockedScatter * Random.Gaussian()));
            case FaultKind.Outliers when run == 0 || Random.Chance(RunEndChance):
                return run = Random.Chance(fault.Chance) ? fault.AddedMetres * Random.Uniform(0.5, 1.5) : 0;
            case FaultKind.Reflection when Random.Chance(RunEndChance):
                return run = Random.Chance(fault.Chance) ? fault.AddedMetres : 0;
            default:
                return run;
        }
    }

    private bool Affects(Fault fault) =>
        !fault.SwitchesOff && (Joins(fault, Sender, Listener) || (Listener.IsAnchor && Joins(fault, Listener, Sender)));

    private static bool Joins(Fault fault, Node from, Node to) =>
        (fault.Anchor ?? from.Id) == from.Id && (fault.Listener is null ? !to.IsAnchor : fault.Listener == to.Id);
}
