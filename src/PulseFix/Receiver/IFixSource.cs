namespace PulseFix.Receiver;

/// <summary>Turns the frames that arrived together, one from each anchor that was heard, into fixes.</summary>
internal interface IFixSource
{
    IEnumerable<Fix> Locate(IReadOnlyList<Frame> round);

    /// <summary>There are no more frames.</summary>
    void Complete();
}
