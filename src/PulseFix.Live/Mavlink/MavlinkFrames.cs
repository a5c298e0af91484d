using System.Buffers.Binary;

namespace PulseFix.Live.Mavlink;

/// <summary>The three MAVLink 2 messages that we send, and the one thing that we want to know of an autopilot's.</summary>
/// <param name="system">The vehicle's system id. We are one of its components.</param>
internal sealed class MavlinkFrames(byte system)
{
    private const byte Version2 = 0xFD, Version1 = 0xFE;
    private const int HeadBytes = 10, Version1HeadBytes = 6;

    /// <summary>MAV_COMP_ID_AUTOPILOT1, and MAV_COMP_ID_VISUAL_INERTIAL_ODOMETRY, which PX4 knows as a source of positions.</summary>
    private const byte Autopilot = 1, Component = 197;

    /// <summary>
    /// MAV_TYPE_ONBOARD_CONTROLLER, MAV_AUTOPILOT_INVALID, MAV_STATE_ACTIVE, MAV_STATE_CRITICAL and MAV_MODE_FLAG_SAFETY_ARMED.
    /// </summary>
    private const byte OnboardController = 18, NoAutopilot = 8, Active = 4, Critical = 5, Armed = 0x80;

    /// <summary>Each message's id, and the byte that its definition adds to the checksum.</summary>
    private static readonly (byte Id, byte Extra) HeartbeatKind = (0, 50), OriginKind = (48, 41), PositionKind = (102, 158);

    private byte sequence;

    public byte[] Heartbeat(bool hasPosition) =>
        Frame(HeartbeatKind, [0, 0, 0, 0, OnboardController, NoAutopilot, 0, hasPosition ? Active : Critical, 3]);

    /// <summary>SET_GPS_GLOBAL_ORIGIN. Its altitude is above sea level.</summary>
    public byte[] Origin(GeoOrigin origin, double unixSeconds)
    {
        Span<byte> payload = stackalloc byte[21];
        BinaryPrimitives.WriteInt32LittleEndian(payload, (int)Math.Round(origin.LatitudeDegrees * 1e7));
        BinaryPrimitives.WriteInt32LittleEndian(payload[4..], (int)Math.Round(origin.LongitudeDegrees * 1e7));
        BinaryPrimitives.WriteInt32LittleEndian(payload[8..], (int)Math.Round((origin.HeightMetres - origin.GeoidSeparationMetres) * 1e3));
        payload[12] = system;
        BinaryPrimitives.WriteUInt64LittleEndian(payload[13..], Microseconds(unixSeconds));
        return Frame(OriginKind, payload);
    }

    /// <summary>VISION_POSITION_ESTIMATE. The angles and their variances are NaN, since 0 would claim a heading.</summary>
    /// <param name="unixSeconds">When the agent was there.</param>
    /// <param name="position">Metres north, east and down from the origin.</param>
    /// <param name="sigma">The σ of each of those.</param>
    /// <param name="resets">Counts the jumps of the track.</param>
    public byte[] Position(double unixSeconds, Point position, Point sigma, byte resets)
    {
        const double None = double.NaN;
        ReadOnlySpan<double> values =
        [
            position.X, position.Y, position.Z, None, None, None,

            // The upper triangle of the covariance, by rows.
            sigma.X * sigma.X, 0, 0, 0, 0, 0, sigma.Y * sigma.Y, 0, 0, 0, 0, sigma.Z * sigma.Z, 0, 0, 0, None, 0, 0, None, 0, None,
        ];
        Span<byte> payload = stackalloc byte[8 + (4 * values.Length) + 1];
        BinaryPrimitives.WriteUInt64LittleEndian(payload, Microseconds(unixSeconds));
        for (int i = 0; i < values.Length; i++)
        {
            BinaryPrimitives.WriteSingleLittleEndian(payload[(8 + (4 * i))..], (float)values[i]);
        }

        payload[^1] = resets;
        return Frame(PositionKind, payload);
    }

    /// <summary>
    /// Whether the vehicle is armed, by the last whole heartbeat of its autopilot among some bytes; null if there is none.
    /// </summary>
    public bool? IsArmed(ReadOnlySpan<byte> received)
    {
        bool? isArmed = null;
        for (; received.IndexOfAny(Version2, Version1) is >= 0 and var start; received = received[(start + 1)..])
        {
            var frame = received[start..];
            var (head, isHeartbeat) = frame switch
            {
                [Version2, 9, _, _, _, var from, Autopilot, 0, 0, 0, ..] => (HeadBytes, from == system),
                [Version1, 9, _, var from, Autopilot, 0, ..] => (Version1HeadBytes, from == system),
                _ => (0, false),
            };
            if (isHeartbeat && frame.Length >= head + 11
                && Checksum(frame[1..(head + 9)], HeartbeatKind.Extra) == BinaryPrimitives.ReadUInt16LittleEndian(frame[(head + 9)..]))
            {
                isArmed = (frame[head + 6] & Armed) != 0;
            }
        }

        return isArmed;
    }

    private static ulong Microseconds(double seconds) => (ulong)Math.Round(seconds * 1e6);

    /// <summary>CRC-16/MCRF4XX.</summary>
    private static ushort Checksum(ReadOnlySpan<byte> bytes, byte extra)
    {
        int crc = 0xFFFF;
        foreach (byte next in (ReadOnlySpan<byte>)[.. bytes, extra])
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0x8408);
            }
        }

        return (ushort)crc;
    }

    /// <summary>MAVLink 2 drops the zeros at the end of a payload.</summary>
    private byte[] Frame((byte Id, byte Extra) kind, ReadOnlySpan<byte> payload)
    {
        payload = payload[..Math.Max(1, payload.TrimEnd((byte)0).Length)];
        byte[] frame = [Version2, (byte)payload.Length, 0, 0, sequence++, system, Component, kind.Id, 0, 0, .. payload, 0, 0];
        BinaryPrimitives.WriteUInt16LittleEndian(frame.AsSpan(^2), Checksum(frame.AsSpan(1..^2), kind.Extra));
        return frame;
    }
}
