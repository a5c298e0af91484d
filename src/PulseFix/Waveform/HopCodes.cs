using System.Collections.Concurrent;
using System.Numerics;

namespace PulseFix.Waveform;

/// <summary>
/// Hop codes from the Gold family of degree 10: two maximal-length sequences added modulo 2, the second advanced by the anchor's
/// place in the site. Any two members, at any shift, correlate to −65, −1 or 63 out of 1023.
/// </summary>
internal static class HopCodes
{
    /// <summary>The period of a Gold sequence in bits, and of a hop code in pulses.</summary>
    public const int Period = (1 << Degree) - 1;

    private const int Degree = 10;

    // A preferred pair, 1 + x³ + x¹⁰ and 1 + x² + x³ + x⁶ + x⁸ + x⁹ + x¹⁰. Bit k − 1 of the mask stands for x^k.
    private static readonly byte[] First = MaximalSequence(feedback: 0b10_0000_0100, register: 0b11_1111_1111);

    // From this start, no two of the first eight anchors share a chip in the first symbol, on which acquisition begins.
    private static readonly byte[] Second = MaximalSequence(feedback: 0b11_1010_0110, register: 0b00_0010_1110);

    // Monte Carlo trials ask for the same few codes many thousands of times.
    private static readonly ConcurrentDictionary<(int Member, int Positions), int[]> Made = new();

    /// <summary>The chip of each pulse of an anchor's frame, to be repeated as needed.</summary>
    public static int[] For(Site site, int anchorIndex) => site.Anchors[anchorIndex].HopCode is { } given
        ? [.. given]
        : [.. Made.GetOrAdd((anchorIndex, site.Waveform.HopPositions), key => Chips(GoldSequence(key.Member), key.Positions))];

    /// <summary>One period of a member of the family, as zeros and ones. Member 1023 is the first sequence by itself.</summary>
    public static byte[] GoldSequence(int member) =>
        [.. First.Select((bit, i) => (byte)(member == Period ? bit : bit ^ Second[(i + member) % Period]))];

    /// <summary>Each ten bits, read as a binary fraction, choose a chip. Ten and 1023 are coprime, so the period is kept.</summary>
    private static int[] Chips(byte[] bits, int positions)
    {
        int[] chips = new int[Period];
        for (int pulse = 0; pulse < Period; pulse++)
        {
            int word = 0;
            for (int k = 0; k < Degree; k++)
            {
                word = (word << 1) | bits[((pulse * Degree) + k) % Period];
            }

            chips[pulse] = (word * positions) >> Degree;
        }

        return chips;
    }

    private static byte[] MaximalSequence(uint feedback, uint register)
    {
        byte[] bits = new byte[Period];
        for (int i = 0; i < Period; i++)
        {
            bits[i] = (byte)(register >> (Degree - 1));
            register = ((register << 1) | (uint)(BitOperations.PopCount(register & feedback) & 1)) & Period;
        }

        return bits;
    }
}
