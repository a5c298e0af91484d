namespace PulseFix.Simulation.World;

/// <summary>
/// The nodes that may hear one sender. Anchors beyond its reach are left out, and a link is made only when its listener first comes within
/// reach, so a large site costs what its neighbours do. Each link has its own random numbers, which the others do not disturb.
/// </summary>
internal sealed class Audience
{
    private readonly Scenario scenario;
    private readonly Node sender;
    private readonly Node[] listeners;
    private readonly SimulatedLink?[] links;

    public Audience(Scenario scenario, Node sender, Node[] candidates)
    {
        this.scenario = scenario;
        this.sender = sender;
        listeners = Array.FindAll(candidates, node => node != sender && (!sender.IsAnchor || !node.IsAnchor || Reaches(node, 0)));
        links = new SimulatedLink?[listeners.Length];
    }

    public int Count => listeners.Length;

    /// <summary>The links to those within reach at a time, in the order given.</summary>
    public IEnumerable<SimulatedLink> At(double seconds)
    {
        for (int index = 0; index < listeners.Length; index++)
        {
            if (InReach(index, seconds) is { } link)
            {
                yield return link;
            }
        }
    }

    /// <summary>The link to one of them; null if that is out of reach at this time.</summary>
    public SimulatedLink? InReach(int index, double seconds) =>
        Reaches(listeners[index], seconds) ? links[index] ??= new(scenario, sender, listeners[index]) : null;

    private bool Reaches(Node listener, double seconds) =>
        sender.Trajectory.PositionAt(seconds).DistanceTo(listener.Trajectory.PositionAt(seconds)) <= scenario.Packets.RangeMetres;
}
