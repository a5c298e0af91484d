using System.Text;

namespace PulseFix.Live.Outlets;

/// <summary>Where a <see cref="Spool"/>'s bytes go. Text comes in whole rows.</summary>
internal interface ISpoolTarget : IDisposable
{
    /// <summary>Writes and flushes, which may block.</summary>
    void Write(ReadOnlySpan<byte> bytes);
}

/// <summary>A writer that stays its owner's to close, such as standard output.</summary>
internal sealed class TextTarget(TextWriter output) : ISpoolTarget
{
    public void Write(ReadOnlySpan<byte> bytes)
    {
        output.Write(Encoding.UTF8.GetString(bytes));
        output.Flush();
    }

    public void Dispose()
    {
    }
}
