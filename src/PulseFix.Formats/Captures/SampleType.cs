using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace PulseFix.Formats;

/// <summary>A SigMF datatype, and the conversion of its values to floats. Integers are scaled so that their full range is ±1.</summary>
/// <param name="IsComplex">Whether a sample is two values, I and Q.</param>
/// <param name="Kind">f, i or u.</param>
/// <param name="ValueBytes">The size of one value.</param>
/// <param name="IsBigEndian">The order of its bytes.</param>
internal sealed partial record SampleType(bool IsComplex, char Kind, int ValueBytes, bool IsBigEndian)
{
    public int SampleBytes => IsComplex ? 2 * ValueBytes : ValueBytes;

    /// <summary>Whether the values are floats as this machine holds them, and need no conversion.</summary>
    public bool IsNativeFloat => Kind == 'f' && ValueBytes == sizeof(float) && !NeedsSwap;

    public bool NeedsSwap => ValueBytes > 1 && IsBigEndian == BitConverter.IsLittleEndian;

    /// <summary>The largest value that an integer type can give; null for floats.</summary>
    public float? Ceiling => Kind == 'f' ? null : 1 - (1 / HalfRange);

    private float HalfRange => 1L << ((8 * ValueBytes) - 1);

    public static SampleType Parse(string name)
    {
        var match = NamePattern().Match(name.Trim().ToLowerInvariant());
        InputException.Require(
            match.Success,
            $"{TextEncoding.Quote(name)} is no SigMF datatype: write r (real) or c (complex), then f32, f64, i32, i16, u32 or u16 "
            + "with _le or _be, or i8 or u8, as in rf32_le");
        int bytes = match.Groups["type"].Value[1..] switch { "8" => 1, "16" => 2, "32" => 4, _ => 8 };
        InputException.Require(
            bytes == 1 || match.Groups["order"].Success,
            $"the datatype '{name}' does not give the byte order; write {match.Value}_le or {match.Value}_be");
        return new(match.Value[0] == 'c', match.Value[1], bytes, bytes > 1 && match.Groups["order"].Value == "_be");
    }

    /// <summary>The type that a file's extension stands for among users of GNU Radio and SoX, if any.</summary>
    public static SampleType? OfExtension(string extension) => extension.ToLowerInvariant() switch
    {
        ".f32" => Parse("rf32_le"),
        ".cf32" or ".fc32" or ".cfile" => Parse("cf32_le"),
        _ => null,
    };

    /// <summary>Puts values into this machine's byte order.</summary>
    public void Swap(ReadOnlySpan<byte> source, Span<byte> target)
    {
        switch (ValueBytes)
        {
            case sizeof(short):
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(source), MemoryMarshal.Cast<byte, short>(target));
                break;
            case sizeof(int):
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(source), MemoryMarshal.Cast<byte, int>(target));
                break;
            default:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(source), MemoryMarshal.Cast<byte, long>(target));
                break;
        }
    }

    /// <summary>Converts values that are in this machine's byte order.</summary>
    public void Convert(ReadOnlySpan<byte> source, Span<float> target)
    {
        switch (Kind, ValueBytes)
        {
            case ('f', sizeof(float)):
                MemoryMarshal.Cast<byte, float>(source).CopyTo(target);
                break;
            case ('f', _):
                TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, double>(source), target);
                break;
            case ('i', sizeof(short)):
                ConvertInt16(MemoryMarshal.Cast<byte, short>(source), target);
                break;
            case ('i', sizeof(sbyte)):
                ConvertIntegers<sbyte>(source, target);
                break;
            case ('i', _):
                ConvertIntegers<int>(source, target);
                break;
            case (_, sizeof(byte)):
                ConvertIntegers<byte>(source, target);
                break;
            case (_, sizeof(ushort)):
                ConvertIntegers<ushort>(source, target);
                break;
            default:
                ConvertIntegers<uint>(source, target);
                break;
        }
    }

    public override string ToString() =>
        $"{(IsComplex ? 'c' : 'r')}{Kind}{8 * ValueBytes}{(ValueBytes == 1 ? "" : IsBigEndian ? "_be" : "_le")}";

    [GeneratedRegex("^[rc](?<type>f32|f64|i32|i16|u32|u16|i8|u8)(?<order>_le|_be)?$")]
    private static partial Regex NamePattern();

    /// <summary>What digitizers mostly give, so it is widened and scaled in one pass.</summary>
    private void ConvertInt16(ReadOnlySpan<short> source, Span<float> target)
    {
        var packed = MemoryMarshal.Cast<short, Vector<short>>(source);
        var wide = MemoryMarshal.Cast<float, Vector<float>>(target);
        float scale = 1 / HalfRange;
        for (int i = 0; i < packed.Length; i++)
        {
            Vector.Widen(packed[i], out var low, out var high);
            wide[2 * i] = Vector.ConvertToSingle(low) * scale;
            wide[(2 * i) + 1] = Vector.ConvertToSingle(high) * scale;
        }

        for (int i = packed.Length * Vector<short>.Count; i < source.Length; i++)
        {
            target[i] = source[i] * scale;
        }
    }

    /// <summary>Unsigned values are offset binary: the middle of their range is zero.</summary>
    private void ConvertIntegers<T>(ReadOnlySpan<byte> source, Span<float> target)
        where T : unmanaged, INumberBase<T>
    {
        TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(source), target);
        if (Kind == 'u')
        {
            TensorPrimitives.Subtract(target, HalfRange, target);
        }

        TensorPrimitives.Multiply(target, 1 / HalfRange, target);
    }
}
