using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace PulseFix.Formats;

/// <summary>
/// Writes an MCAP file (mcap.dev/spec) from front to back: messages in uncompressed chunks with their indexes, and then a summary, which
/// lets a viewer seek. A file that is cut off keeps all its whole chunks. Checksums are optional, and are left at 0.
/// </summary>
/// <param name="output">Takes its bytes.</param>
/// <param name="profile">What the messages follow, such as <c>ros2</c>.</param>
internal sealed class McapFile(Action<ReadOnlySpan<byte>> output, string profile)
{
    /// <summary>Channels have 16-bit ids.</summary>
    public const int MostChannels = ushort.MaxValue;

    /// <summary>
    /// A chunk ends at this size, and this much more for each of its channels, which keeps the summary under 0.3 % of the file.
    /// </summary>
    private const int ChunkBytes = 1 << 20;
    private const int ChunkBytesForChannel = 4096;

    /// <summary>It also ends after this long, so that a kill loses little of a quiet recording.</summary>
    private const ulong ChunkNanoseconds = 5_000_000_000;

    private readonly ArrayBufferWriter<byte> chunk = new(), schemas = new(), channels = new(), chunkIndexes = new();
    private readonly SortedDictionary<ushort, List<(ulong Time, long Offset)>> messageIndexes = [];
    private readonly List<long> messageCounts = [];
    private readonly Record record = new();
    private (ulong Start, ulong End)? chunkTimes, fileTimes;
    private long position;
    private ushort schemaCount;
    private uint chunkCount;

    private enum Op : byte
    {
        Header = 1,
        Footer = 2,
        Schema = 3,
        Channel = 4,
        Message = 5,
        Chunk = 6,
        MessageIndex = 7,
        ChunkIndex = 8,
        Statistics = 11,
        SummaryOffset = 14,
        DataEnd = 15,
    }

    public int ChannelCount => messageCounts.Count;

    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'M', (byte)'C', (byte)'A', (byte)'P', (byte)'0', (byte)'\r', (byte)'\n'];

    public ushort AddSchema(string name, string encoding, string definition)
    {
        Declare(record.Start(Op.Schema).U16(++schemaCount).Text(name).Text(encoding).Text(definition).End(), schemas);
        return schemaCount;
    }

    public ushort AddChannel(ushort schema, string topic, string encoding, params (string Key, string Value)[] metadata)
    {
        ushort id = (ushort)messageCounts.Count;
        messageCounts.Add(0);
        record.Start(Op.Channel).U16(id).U16(schema).Text(topic).Text(encoding);
        record.U32(metadata.Sum(entry => 8 + Encoding.UTF8.GetByteCount(entry.Key + entry.Value)));
        Array.ForEach(metadata, entry => record.Text(entry.Key).Text(entry.Value));
        Declare(record.End(), channels);
        return id;
    }

    public void Write(ushort channel, ulong nanoseconds, ReadOnlySpan<byte> message)
    {
        if (!messageIndexes.TryGetValue(channel, out var index))
        {
            messageIndexes[channel] = index = [];
        }

        index.Add((nanoseconds, chunk.WrittenCount));
        record.Start(Op.Message).U16(channel).U32(messageCounts[channel]++).U64(nanoseconds).U64(nanoseconds);
        chunk.Write(record.Bytes(message).End());
        var (start, end) = Spanning(chunkTimes, nanoseconds);
        chunkTimes = (start, end);
        fileTimes = Spanning(fileTimes, nanoseconds);
        if (chunk.WrittenCount > ChunkBytes + (ChunkBytesForChannel * messageIndexes.Count) || end - start > ChunkNanoseconds)
        {
            EndChunk();
        }
    }

    public void Complete()
    {
        EndChunk();
        Emit(record.Start(Op.DataEnd).U32(0).End());
        long summary = position;
        List<(Op Op, long Start, long Length)> groups = [];
        var parts = new[] { (Op.Schema, schemas), (Op.Channel, channels), (Op.ChunkIndex, chunkIndexes), (Op.Statistics, Statistics()) };
        foreach (var (op, group) in parts)
        {
            groups.Add((op, position, group.WrittenCount));
            Emit(group.WrittenSpan);
        }

        long offsets = position;
        foreach (var (op, start, length) in groups.Where(group => group.Length > 0))
        {
            Emit(record.Start(Op.SummaryOffset).Bytes([(byte)op]).U64(start).U64(length).End());
        }

        Emit(record.Start(Op.Footer).U64(summary).U64(offsets).U32(0).End());
        Emit(Magic);
    }

    private static (ulong Start, ulong End) Spanning((ulong Start, ulong End)? times, ulong time) =>
        (Math.Min(times?.Start ?? time, time), Math.Max(times?.End ?? time, time));

    /// <summary>A schema or a channel stands before its first message, and again in the summary.</summary>
    private void Declare(ReadOnlySpan<byte> declaration, ArrayBufferWriter<byte> summary)
    {
        summary.Write(declaration);
        Emit(declaration);
    }

    private void EndChunk()
    {
        if (chunkTimes is not var (start, end))
        {
            return;
        }

        long chunkStart = position, size = chunk.WrittenCount;
        Emit(record.Start(Op.Chunk).U64(start).U64(end).U64(size).U32(0).Text("").U64(size).Bytes(chunk.WrittenSpan).End());
        long indexesStart = position;
        List<(ushort Channel, long Start)> indexes = [];
        foreach (var (channel, index) in messageIndexes)
        {
            indexes.Add((channel, position));
            record.Start(Op.MessageIndex).U16(channel).U32(16 * index.Count);
            index.ForEach(entry => record.U64(entry.Time).U64(entry.Offset));
            Emit(record.End());
        }

        record.Start(Op.ChunkIndex).U64(start).U64(end).U64(chunkStart).U64(indexesStart - chunkStart).U32(10 * indexes.Count);
        indexes.ForEach(index => record.U16(index.Channel).U64(index.Start));
        chunkIndexes.Write(record.U64(position - indexesStart).Text("").U64(size).U64(size).End());
        chunkCount++;
        chunk.ResetWrittenCount();
        messageIndexes.Clear();
        chunkTimes = null;
    }

    private ArrayBufferWriter<byte> Statistics()
    {
        record.Start(Op.Statistics).U64(messageCounts.Sum()).U16(schemaCount).U32(ChannelCount).U32(0).U32(0).U32(chunkCount);
        record.U64(fileTimes?.Start ?? 0UL).U64(fileTimes?.End ?? 0UL).U32(10 * ChannelCount);
        foreach (var (channel, count) in messageCounts.Index())
        {
            record.U16((ushort)channel).U64(count);
        }

        var statistics = new ArrayBufferWriter<byte>();
        statistics.Write(record.End());
        return statistics;
    }

    /// <summary>The file's head goes out with its first record, so a writer that is only made writes nothing.</summary>
    private void Emit(ReadOnlySpan<byte> bytes)
    {
        if (position == 0)
        {
            byte[] head = [.. Magic, .. new Record().Start(Op.Header).Text(profile).Text("PulseFix").End()];
            output(head);
            position = head.Length;
        }

        output(bytes);
        position += bytes.Length;
    }

    /// <summary>A record that is being put together: its kind, its length, and little-endian fields.</summary>
    private sealed class Record
    {
        private const int HeadBytes = 9;

        private readonly List<byte> bytes = [];

        public Record Start(Op op)
        {
            bytes.Clear();
            return Bytes([(byte)op]).U64(0L);
        }

        public Record U16(ushort value) => Little(value, 2);

        public Record U32(long value) => Little((ulong)value, 4);

        public Record U64(long value) => Little((ulong)value, 8);

        public Record U64(ulong value) => Little(value, 8);

        public Record Text(string text) => U32(Encoding.UTF8.GetByteCount(text)).Bytes(Encoding.UTF8.GetBytes(text));

        public Record Bytes(ReadOnlySpan<byte> more)
        {
            bytes.AddRange(more);
            return this;
        }

        /// <summary>The whole record, which is valid until the next one starts.</summary>
        public ReadOnlySpan<byte> End()
        {
            var whole = CollectionsMarshal.AsSpan(bytes);
            BinaryPrimitives.WriteInt64LittleEndian(whole[1..], whole.Length - HeadBytes);
            return whole;
        }

        private Record Little(ulong value, int size)
        {
            Span<byte> all = stackalloc byte[8];
            BinaryPrimitives.WriteUInt64LittleEndian(all, value);
            return Bytes(all[..size]);
        }
    }
}
