namespace PulseFix.Clocks;

/// <summary>
/// Anchors of one district that hear one another, directly or through others. They share a <see cref="ClockFilter"/>, whose mean clock is
/// the neighbourhood's time. A site of one room is one neighbourhood.
/// </summary>
/// <param name="id">Names its time base. No other neighbourhood has had it.</param>
/// <param name="filter">Its members' clocks.</param>
/// <param name="foundedAt">When its time began, on that time.</param>
internal sealed class Neighbourhood(int id, ClockFilter filter, long foundedAt)
{
    /// <summary>As many as an agent uses at a time. The cost of a row between two members grows with the square of their number.</summary>
    public const int MostMembers = 16;

    public int Id => id;

    public ClockFilter Filter => filter;

    public Cohesion Cohesion { get; } = new();

    /// <summary>How many members it has. With none, its time has ended.</summary>
    public int Count => filter.Members.Count;

    public long Now => filter.Now;

    public long FoundedAt => foundedAt;
}
