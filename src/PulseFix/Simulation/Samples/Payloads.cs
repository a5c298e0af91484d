using System.Buffers;
using System.Text;
using PulseFix.Simulation.World;
using PulseFix.Waveform;

namespace PulseFix.Simulation.Samples;

/// <summary>The user's data that one anchor sends, frame after frame.</summary>
internal sealed class Payloads(Scenario scenario, Node anchor)
{
    private readonly WaveformSettings waveform = scenario.Site.Waveform;
    private readonly SimulatedAnchor? given = scenario.Anchors.FirstOrDefault(described => described.Id == anchor.Id);
    private readonly RandomStream random = new(scenario.Seed, Draw.Payload, anchor.Number);
    private ReadOnlyMemory<byte> unsent;

    public string NextRawBits()
    {
        string bits = given?.Bits ?? BitText.FromBytes(Message() ?? RandomBytes((waveform.PayloadBits + 7) / 8));
        return bits.PadRight(waveform.PayloadBits, '0')[..waveform.PayloadBits];
    }

    public ReadOnlyMemory<byte> NextBeaconData()
    {
        if (given?.Message is null)
        {
            return RandomBytes(waveform.DataBytes);
        }

        unsent = unsent.IsEmpty ? Message() : unsent;
        var piece = unsent[..Math.Min(unsent.Length, waveform.DataBytes)];

        // A piece ends with a whole character where it can, so that each one is text by itself.
        if (Rune.DecodeLastFromUtf8(piece.Span, out _, out int cut) == OperationStatus.NeedMoreData && cut < piece.Length)
        {
            piece = piece[..^cut];
        }

        unsent = unsent[piece.Length..];
        return piece;
    }

    private byte[]? Message() => given?.Message is { } text ? Encoding.UTF8.GetBytes(text) : null;

    private byte[] RandomBytes(int count)
    {
        byte[] bytes = new byte[count];
        for (int i = 0; i < count; i++)
        {
            bytes[i] = (byte)random.NextBits();
        }

        return bytes;
    }
}
