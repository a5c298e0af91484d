using System.Text;

namespace PulseFix.Waveform;

/// <summary>Bits as the characters 0 and 1, most significant first, which is how frames hold them.</summary>
internal static class BitText
{
    public static StringBuilder AppendBits(this StringBuilder bits, long value, int width)
    {
        for (int k = width - 1; k >= 0; k--)
        {
            bits.Append(((value >> k) & 1) == 0 ? '0' : '1');
        }

        return bits;
    }

    /// <summary>Reads a number off the front of the bits.</summary>
    public static long Take(ref ReadOnlySpan<char> bits, int width)
    {
        long value = 0;
        foreach (char bit in bits[..width])
        {
            value = (value << 1) | (bit == '1' ? 1L : 0L);
        }

        bits = bits[width..];
        return value;
    }

    public static string FromBytes(ReadOnlySpan<byte> bytes)
    {
        var bits = new StringBuilder(bytes.Length * 8);
        foreach (byte value in bytes)
        {
            bits.AppendBits(value, 8);
        }

        return bits.ToString();
    }

    /// <summary>The whole bytes that the bits hold.</summary>
    public static byte[] ToBytes(ReadOnlySpan<char> bits)
    {
        byte[] bytes = new byte[bits.Length / 8];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)Take(ref bits, 8);
        }

        return bytes;
    }
}
