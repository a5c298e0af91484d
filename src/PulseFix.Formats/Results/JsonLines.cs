using System.Buffers;
using System.Text;
using System.Text.Json;

namespace PulseFix.Formats;

/// <summary>Writes one JSON value a line.</summary>
internal sealed class JsonLines(TextWriter output)
{
    private readonly ArrayBufferWriter<byte> buffer = new();

    public void Write<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer))
        {
            write(json, value);
        }

        buffer.Write("\n"u8);
        output.Write(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }
}
