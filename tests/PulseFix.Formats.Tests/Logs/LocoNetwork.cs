using System.Text;
using static System.FormattableString;

namespace PulseFix.Formats.Tests.Logs;

/// <summary>
/// Three Loco anchors that send in turn, with the bytes that a sniffer would log and the receptions that those stand for.
/// </summary>
internal static class LocoNetwork
{
    public const int AnchorCount = 3;
    private const long SlotTicks = 1_300_000_000;
    private const ushort FlightTicks = 33_900;

    public static Point PositionOf(int anchor) => new(anchor * 1.5, -0.1, 2.3);

    /// <summary>Packet n is sent by anchor n mod 3, and reports the two before it. Counters wrap on the way.</summary>
    public static IEnumerable<Packet> Packets(int count, bool isTdoa2 = false) =>
        Enumerable.Range(0, count).Select(n => new Packet(SnifferTicks(n), (byte)(n % AnchorCount), isTdoa2 ? Tdoa2(n) : Tdoa3(n)));

    public static IEnumerable<Reception> Receptions(int count) => Enumerable.Range(0, count).SelectMany(n => Reported(n)
        .OrderBy(heard => heard % AnchorCount)
        .Select(heard => Of(heard, $"{n % AnchorCount}", HeardTicks(n, heard)) with { RxBits = 32, FlightTicks = FlightTicks })
        .Append(Of(n, "tag", SnifferTicks(n)) with { RxBits = 40 }));

    public static byte[] Write(IEnumerable<Packet> packets, string form) => [.. packets.SelectMany(packet => packet.In(form))];

    private static Reception Of(int n, string listener, long rxTicks) =>
        new($"{n % AnchorCount}", listener, rxTicks) { Packet = Sequence(n), TxTicks = AnchorTicks(n, n), TxBits = 32 };

    private static IEnumerable<int> Reported(int n) => new[] { n - 2, n - 1 }.Where(heard => heard >= 0);

    private static byte Sequence(int n) => (byte)(n / AnchorCount % 128);

    private static long SnifferTicks(int n) => ((1L << 40) - (5 * SlotTicks) + (n * SlotTicks)) % (1L << 40);

    /// <summary>Each anchor has its own offset, and runs 10 ppm faster than the one before.</summary>
    private static uint AnchorTicks(int sender, int n) =>
        (uint)(((sender % AnchorCount) + 1) * 987_654_321L + (long)(n * SlotTicks * (1 + (sender % AnchorCount * 1e-5))));

    private static uint HeardTicks(int n, int heard) => AnchorTicks(n, heard) + FlightTicks;

    private static byte[] Tdoa3(int n) =>
    [
        0x30, Sequence(n), .. BitConverter.GetBytes(AnchorTicks(n, n)), (byte)Reported(n).Count(),
        .. Reported(n).OrderBy(heard => heard % AnchorCount).SelectMany<int, byte>(heard =>
        [
            (byte)(heard % AnchorCount), (byte)(0x80 | Sequence(heard)),
            .. BitConverter.GetBytes(HeardTicks(n, heard)), .. BitConverter.GetBytes(FlightTicks),
        ]),
        .. Position(n),
    ];

    private static byte[] Tdoa2(int n)
    {
        byte[] payload = [0x22, .. new byte[56], .. Position(n)];
        foreach (int each in Reported(n).Append(n))
        {
            int slot = each % AnchorCount;
            payload[1 + slot] = Sequence(each);
            BitConverter.GetBytes(each == n ? AnchorTicks(n, n) : HeardTicks(n, each)).CopyTo(payload, 9 + (4 * slot));
            BitConverter.GetBytes(FlightTicks).CopyTo(payload, 41 + (2 * slot));
        }

        return payload;
    }

    private static byte[] Position(int n)
    {
        var (x, y, z) = PositionOf(n % AnchorCount);
        return [0xF0, 0x01, .. new[] { x, y, z }.SelectMany(metres => BitConverter.GetBytes((float)metres))];
    }

    internal sealed record Packet(long Ticks, byte Sender, byte[] Payload)
    {
        public byte[] In(string form)
        {
            byte[] length = BitConverter.GetBytes((ushort)Payload.Length);
            string hex = Convert.ToHexStringLower(Payload);
            string base64 = Convert.ToBase64String(Payload);
            return form == "binary"
                ? [0xBC, .. BitConverter.GetBytes(Ticks)[..5], Sender, 0xFF, .. length, .. Payload, .. length]
                : Encoding.ASCII.GetBytes(form switch
                {
                    "serial text" => Invariant($"From {Sender:x2} to ff @{Ticks:x10}: {hex}\r\n"),
                    "script text" => Invariant($"@{Ticks:x10} from {Sender} to 255: {hex}\n"),
                    "script CSV" => Invariant($"0x{Ticks:x10}, {Sender}, 255, {hex}\n"),
                    "flow YAML" => Invariant($"--- {{from: {Sender}, ts: {Ticks}, data: !!binary \"{base64}\"}}\n"),
                    _ => $"---\ndata: !!binary |\n  {base64[..8]}\n  {base64[8..]}\nfrom: {Sender}\nx:\n- ts: 1\nts: {Ticks}\n\n",
                });
        }
    }
}
