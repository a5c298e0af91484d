namespace PulseFix;

/// <summary>Something that the user should know, though work goes on.</summary>
/// <param name="Code">Its kind, in stable snake case, such as <c>anchor_silent</c>.</param>
/// <param name="Message">What happened and what to do about it, in plain words.</param>
public sealed record Notice(string Code, string Message)
{
    /// <summary>The anchors that it is about.</summary>
    public IReadOnlyList<string> Anchors { get; init; } = [];

    /// <summary>When it happened, on the clock of the fixes.</summary>
    public double? TimeSeconds { get; init; }

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}
