using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace PulseFix.Formats;

/// <summary>One ROS 2 message in little-endian CDR: its fields in order, each at a multiple of its own size.</summary>
internal sealed class CdrWriter
{
    private readonly ArrayBufferWriter<byte> bytes = new();

    /// <summary>The message so far, which is valid until the next one starts.</summary>
    public ReadOnlySpan<byte> Message => bytes.WrittenSpan;

    /// <summary>Names the encoding. Fields are aligned from its end.</summary>
    private static ReadOnlySpan<byte> Encapsulation => [0, 1, 0, 0];

    public CdrWriter Start()
    {
        bytes.ResetWrittenCount();
        bytes.Write(Encapsulation);
        return this;
    }

    public CdrWriter Bool(bool value)
    {
        Field(1)[0] = value ? (byte)1 : (byte)0;
        return this;
    }

    /// <summary>Also the length before a list.</summary>
    public CdrWriter Int32(int value)
    {
        BinaryPrimitives.WriteInt32LittleEndian(Field(4), value);
        return this;
    }

    public CdrWriter Float32(params ReadOnlySpan<float> values)
    {
        foreach (float value in values)
        {
            BinaryPrimitives.WriteSingleLittleEndian(Field(4), value);
        }

        return this;
    }

    public CdrWriter Float64(params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(Field(8), value);
        }

        return this;
    }

    public CdrWriter Text(string text)
    {
        Int32(Encoding.UTF8.GetByteCount(text) + 1);
        Encoding.UTF8.GetBytes(text, bytes);
        return Bool(false);
    }

    private Span<byte> Field(int size)
    {
        int padding = (Encapsulation.Length - bytes.WrittenCount) & (size - 1);
        var room = bytes.GetSpan(padding + size)[..(padding + size)];
        room.Clear();
        bytes.Advance(room.Length);
        return room[padding..];
    }
}
