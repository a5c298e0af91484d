using CsCheck;
using PulseFix.Waveform;

namespace PulseFix.Tests.Waveform;

public sealed class BeaconCodecTests
{
    private static readonly Beacon Example = new(5, 99, 0x12_3456_789A, [new(6, 98, 0x12_3456_789A - 6_389_760_000)], "Hi"u8.ToArray());

    [Fact]
    public void The_crc_gives_the_published_check_value_of_crc_32c() =>
        Assert.Equal(0xE3069283, BeaconCodec.Crc(BitText.FromBytes("123456789"u8)));

    [Fact]
    public void The_fields_lie_where_the_documentation_says()
    {
        string emptySlot = "101" + new string('0', 7 + 36);
        string expected = $"001{5:b3}{99:b7}{0x12_3456_789A:b40}{6:b3}{98:b7}{6_389_760_000:b36}{emptySlot}{emptySlot}"
            + $"{2:b4}{0x4869:b16}{new string('0', 48)}";
        Assert.Equal($"{expected}{BeaconCodec.Crc(expected):b32}", Codec(8).Encode(Example));
    }

    [Fact]
    public void Any_beacon_of_any_site_survives_a_round_trip() =>
        Gen.Select(Gen.Int[1, 1024], Gen.Int[16, 63], Gen.Byte.Array[0, 20], Gen.Long[0, long.MaxValue], Gen.Int[0, 3]).ForAll(
            drawn =>
            {
                var (anchors, counterBits, data, ticks, spare) = drawn;
                var codec = Codec(anchors, counterBits, data.Length + spare);
                long mask = (long)((1UL << counterBits) - 1);
                var others = Enumerable.Range(0, Math.Min(spare, codec.HeardSlots));
                HeardBeacon[] heard = [.. others.Select(i => new HeardBeacon(i, 127 - i, (ticks - 6_000_000_000) & mask))];
                string bits = codec.Encode(new(anchors - 1, 127, ticks & mask, heard, data));

                var decoded = codec.Decode(bits)!;
                Assert.Equal(codec.BitCount, bits.Length);
                Assert.Equal((anchors - 1, 127, ticks & mask), (decoded.Sender, decoded.Sequence, decoded.TxTicks));
                Assert.Equal(heard, decoded.Heard);
                Assert.Equal(data, decoded.Data.ToArray());
            });

    [Fact]
    public void Every_error_of_one_or_two_bits_fails_the_crc()
    {
        var codec = Codec(8);
        char[] bits = codec.Encode(Example).ToCharArray();
        for (int i = 0; i < bits.Length; i++)
        {
            bits[i] ^= '\u0001';
            Assert.Null(codec.Decode(bits));
            for (int j = 0; j < i; j++)
            {
                bits[j] ^= '\u0001';
                Assert.Null(codec.Decode(bits));
                bits[j] ^= '\u0001';
            }

            bits[i] ^= '\u0001';
        }

        Assert.NotNull(codec.Decode(bits));
    }

    [Fact]
    public void Blank_frames_other_lengths_other_versions_and_strangers_are_no_beacons()
    {
        var codec = Codec(8);
        string version2 = "010" + codec.Encode(Example)[3..^32];
        Assert.Null(codec.Decode(new string('0', codec.BitCount)));
        Assert.Null(codec.Decode(new string('1', codec.BitCount)));
        Assert.Null(codec.Decode("0110"));
        Assert.Null(codec.Decode($"{version2}{BeaconCodec.Crc(version2):b32}"));
        Assert.Null(Codec(5).Decode(codec.Encode(Example)));
    }

    private static BeaconCodec Codec(int anchors, int counterBits = 40, int dataBytes = 8) => new(new Site(
        Enumerable.Range(0, anchors).Select(i => new Anchor($"A{i}", new(i, 0, 0))),
        waveform: new() { DataBytes = dataBytes },
        radio: new() { CounterBits = counterBits }));
}
