namespace PulseFix.Receiver;

/// <summary>Turns the frames that arrived together, one from each anchor that was heard, into fixes.</summary>
internal interface IFixSource
{
    IReadOnlyList<Fix> Locate(IReadOnlyList<Frame> round);

    /// <summary>There are no more frames. Gives the fixes that were waiting for them.</summary>
    IReadOnlyList<Fix> Complete();
}
