using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PulseFix.Formats;

/// <summary>A SigMF datatype, and the conversion of its values to floats. Integers are scaled so that their full range is ±1.</summary>
/// <param name="IsComplex">Whether a sample is two values, I and Q.</param>
/// <param name="Kind">f, i or u.</param>
/// <param name="ValueBytes">The size of one value.</param>
/// <param name="IsBigEndian">The order of its bytes.</param>
internal sealed record SampleType(bool IsComplex, char Kind, int ValueBytes, bool IsBigEndian)
{
    public int SampleBytes => IsComplex ? 2 * ValueBytes : ValueBytes;

    /// <summary>The largest value that an integer type can give; null for floats.</summary>
    public float? Ceiling => Kind == 'f' ? null : 1 - (1 / HalfRange);

    /// <summary>Whether its values need no converting.</summary>
    public bool IsFloat => Kind == 'f' && ValueBytes == sizeof(float);

    private float HalfRange => 1L << ((8 * ValueBytes) - 1);

    public static SampleType Parse(string name)
    {
        string lower = name.Trim().ToLowerInvariant();
        string? order = lower is [.., '_', 'l' or 'b', 'e'] ? lower[^3..] : null;
        string stem = lower[..^(order?.Length ?? 0)];
        int bytes = stem is not ['r' or 'c', .. var value] ? 0 : value switch
        {
            "i8" or "u8" => 1,
            "i16" or "u16" => 2,
            "f32" or "i32" or "u32" => 4,
            "f64" => 8,
            _ => 0,
        };
        InputException.Require(
            bytes > 0,
            $"{TextEncoding.Quote(name)} is no SigMF datatype: write r (real) or c (complex), then f32, f64, i32, i16, u32 or u16 "
            + "with _le or _be, or i8 or u8, as in rf32_le");
        InputException.Require(bytes == 1 || order is not null, $"the datatype {stem} lacks its byte order; write {stem}_le or {stem}_be");
        return new(stem[0] == 'c', stem[1], bytes, bytes > 1 && order == "_be");
    }

    /// <summary>The type that a file's extension stands for among users of GNU Radio and SoX, if any.</summary>
    public static SampleType? OfExtension(string extension) => extension.ToLowerInvariant() switch
    {
        ".f32" => Parse("rf32_le"),
        ".cf32" or ".fc32" or ".cfile" => Parse("cf32_le"),
        _ => null,
    };

    /// <summary>The values as floats: in place if that is what they are, and otherwise in <paramref name="room"/>.</summary>
    public ReadOnlySpan<float> Decode(Span<byte> bytes, Span<float> room)
    {
        if (ValueBytes > 1 && IsBigEndian == BitConverter.IsLittleEndian)
        {
            SwapBytes(bytes);
        }

        if (IsFloat)
        {
            return MemoryMarshal.Cast<byte, float>(bytes);
        }

        var values = room[..(bytes.Length / ValueBytes)];
        switch (Kind, ValueBytes)
        {
            case ('f', _):
                TensorPrimitives.ConvertTruncating<double, float>(MemoryMarshal.Cast<byte, double>(bytes), values);
                return values;
            case ('i', sizeof(short)):
                return ConvertInt16(MemoryMarshal.Cast<byte, short>(bytes), values);
            case ('i', _):
                return ValueBytes == 1 ? ConvertIntegers<sbyte>(bytes, values) : ConvertIntegers<int>(bytes, values);
            case (_, sizeof(ushort)):
                return ConvertIntegers<ushort>(bytes, values);
            default:
                return ValueBytes == 1 ? ConvertIntegers<byte>(bytes, values) : ConvertIntegers<uint>(bytes, values);
        }
    }

    public override string ToString() =>
        $"{(IsComplex ? 'c' : 'r')}{Kind}{8 * ValueBytes}{(ValueBytes == 1 ? "" : IsBigEndian ? "_be" : "_le")}";

    private void SwapBytes(Span<byte> bytes)
    {
        switch (ValueBytes)
        {
            case sizeof(short):
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
                break;
            case sizeof(int):
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
                break;
            default:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
                break;
        }
    }

    /// <summary>What digitizers mostly give, so it is widened and scaled in one pass, at full speed from the first block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> ConvertInt16(ReadOnlySpan<short> source, Span<float> target)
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

        return target;
    }

    /// <summary>Unsigned values are offset binary: the middle of their range is zero.</summary>
    private Span<float> ConvertIntegers<T>(ReadOnlySpan<byte> source, Span<float> target)
        where T : unmanaged, INumberBase<T>
    {
        TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(source), target);
        if (Kind == 'u')
        {
            TensorPrimitives.Subtract(target, HalfRange, target);
        }

        TensorPrimitives.Multiply(target, 1 / HalfRange, target);
        return target;
    }
}
