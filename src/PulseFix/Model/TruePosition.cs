namespace PulseFix;

/// <summary>Where an agent really was, from a simulator or a reference system. Only scoring reads it.</summary>
/// <param name="TimeSeconds">On the clock of the fixes.</param>
/// <param name="Agent">The agent's id, or null where the truth names none.</param>
/// <param name="Position">The position of its antenna.</param>
public readonly record struct TruePosition(double TimeSeconds, string? Agent, Point Position);
