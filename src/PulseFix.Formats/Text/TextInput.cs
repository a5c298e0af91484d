using System.Diagnostics;

namespace PulseFix.Formats;

/// <summary>
/// The one way in for text. It splits a <see cref="ContentStream"/> at any line end. It holds a bounded buffer, and
/// never waits for more input while it has a whole line, so it serves live feeds as well as files.
/// </summary>
internal sealed class TextInput : IDisposable
{
    /// <summary>A read that finds a page of bytes waiting is of a recording or a backlog. A live line is far shorter.</summary>
    private const int BacklogBytes = 4096;

    private readonly Stream source;
    private readonly bool ownsSource;
    private readonly byte[] buffer = new byte[4 * Limits.LineBytes];
    private readonly ContentStream content;
    private int start;
    private int end;
    private int lineStart;
    private long lineNumber;
    private bool followsFiller;
    private bool afterCarriageReturn;
    private int lastReadBytes;

    /// <summary>Takes a stream, and reads nothing from it yet.</summary>
    public TextInput(Stream source, string name, bool ownsSource = false)
    {
        this.source = source;
        content = new(source, name);
        Name = name;
        this.ownsSource = ownsSource;
    }

    /// <summary>The complaint about a line past the limit.</summary>
    public static string LongLine { get; } = $"the line is longer than the limit of {Limits.LineBytes >> 10} KiB";

    /// <summary>What messages call the input.</summary>
    public string Name { get; }

    /// <summary>If set, a line past the limit is dropped and its number passed here. Otherwise it is refused.</summary>
    public Action<long>? OnLongLine { get; set; }

    /// <summary>Told the line and the length of each run of <see cref="Filler"/> that is passed over.</summary>
    public Action<long, long>? OnFiller { get; set; }

    /// <summary>Called before each read from the stream, which may block.</summary>
    public Action? BeforeRead { get; set; }

    /// <summary>Ends reading, even while it waits for a pipe.</summary>
    public CancellationToken Cancel { get; set; }

    /// <summary>What has been read from the stream and not yet taken.</summary>
    public ReadOnlySpan<byte> Buffered => buffer.AsSpan(start, end - start);

    public bool HasEnded { get; private set; }

    /// <summary>When the newest bytes came, on a steady clock. It stands still through a backlog, which tells nothing of time.</summary>
    public double ArrivalSeconds { get; private set; }

    public long BytesRead { get; private set; }

    /// <summary>How many bytes have been taken.</summary>
    public long Position => BytesRead - Buffered.Length;

    public bool CanSeek => source.CanSeek;

    /// <summary>How much of the input has been read, from 0 to 1; 0 where its length is unknown.</summary>
    public double FractionRead => source.CanSeek && source.Length > 0 ? (double)source.Position / source.Length : 0;

    /// <summary>A warning if the input, read to its end, was a gzip stream that stopped short or is damaged.</summary>
    public Notice? CutOffNotice => content.Unpacked?.CutOffNotice;

    public static TextInput Open(string path) => new(InputFile.Open(path), path, ownsSource: true);

    /// <summary>Reads more into <see cref="Buffered"/>, which must not be full. False at the end of the input.</summary>
    public bool Fill()
    {
        if (HasEnded)
        {
            return false;
        }

        Cancel.ThrowIfCancellationRequested();
        BeforeRead?.Invoke();
        Buffered.CopyTo(buffer);
        end -= start;
        start = 0;

        // A read from a pipe cannot be interrupted, so it is made on another thread, and it is the wait that is cancelled.
        int count = Cancel.CanBeCanceled && !CanSeek ? Task.Run(Read).WaitAsync(Cancel).GetAwaiter().GetResult() : Read();
        if (Math.Max(count, lastReadBytes) < BacklogBytes && count > 0)
        {
            ArrivalSeconds = Stopwatch.GetElapsedTime(0).TotalSeconds;
        }

        lastReadBytes = count;
        end += count;
        BytesRead += count;
        HasEnded = count == 0;
        return !HasEnded;
    }

    /// <summary>Goes on after an end that was only a break, without what was left over from before it.</summary>
    public void Resume()
    {
        HasEnded = false;
        start = end;
    }

    /// <summary>Takes bytes off the front of <see cref="Buffered"/>.</summary>
    public void Skip(int count) => start += count;

    /// <summary>Takes a run of <see cref="Filler"/> off the front, however long it is, if one is there.</summary>
    public void SkipFiller()
    {
        if (!Filler.Begins(Buffered))
        {
            return;
        }

        long from = Position;
        byte value = Buffered[0];
        do
        {
            start = Buffered.IndexOfAnyExcept(value) is >= 0 and var length ? start + length : end;
        }
        while (start == end && Fill());

        followsFiller = true;
        OnFiller?.Invoke(lineNumber + 1, Position - from);
    }

    /// <summary>The start of the input, up to the length of the longest line, without taking it.</summary>
    public ReadOnlySpan<byte> Peek()
    {
        while (Buffered.Length < Limits.LineBytes && Fill())
        {
        }

        return TextEncoding.WithoutMark(Buffered);
    }

    /// <summary>Gives the next line. A run of <see cref="Filler"/> cuts a line in two, since rows may go on behind it.</summary>
    public bool TryReadLine(out Line line)
    {
        while (true)
        {
            SkipLineFeedAfterReturn();
            var text = Buffered;
            int length = Line.IndexOfEnd(text);
            text = length < 0 ? text : text[..length];
            int filler = Filler.IndexIn(text);
            if (filler == 0)
            {
                SkipFiller();
            }
            else if ((filler > 0 ? filler : text.Length) > Limits.LineBytes)
            {
                DropLongLine();
            }
            else if (filler > 0 || length >= 0)
            {
                line = filler > 0 ? Take(filler, isWhole: false) : Take(length, isWhole: true);
                return true;
            }
            else if (!Fill())
            {
                line = Take(Buffered.Length, isWhole: false);
                return !line.Text.IsEmpty;
            }
        }
    }

    /// <summary>Puts the line that was just read back into <see cref="Buffered"/>.</summary>
    public void Unread(in Line line)
    {
        start = lineStart;
        lineNumber = line.Number - 1;
        afterCarriageReturn = false;
    }

    /// <summary>Reads all that is left, with LF for every line end.</summary>
    public string ReadToEnd(int limitBytes)
    {
        using var whole = new MemoryStream();
        do
        {
            whole.Write(Buffered);
            start = end;
            if (whole.Length > limitBytes)
            {
                throw new InputException($"the file is larger than the limit of {limitBytes >> 20} MiB for its kind", Name);
            }
        }
        while (Fill());

        return CutOffNotice is null
            ? TextEncoding.Decode(TextEncoding.WithoutMark(whole.GetBuffer().AsSpan(0, (int)whole.Length)))
                .Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')
            : throw new InputException($"the gzip data is {content.Unpacked!.Fault}", Name);
    }

    public void Dispose()
    {
        content.Dispose();
        if (ownsSource)
        {
            source.Dispose();
        }
    }

    private int Read() => content.Read(buffer.AsSpan(end));

    private Line Take(int length, bool isWhole)
    {
        var line = new Line(Buffered[..length], lineNumber + 1, isWhole) { FollowsDamage = followsFiller };
        followsFiller = false;
        lineStart = start;
        if (isWhole)
        {
            lineNumber++;
            SkipThroughLineEnd(length);
        }
        else
        {
            start += length;
        }

        return line;
    }

    private void SkipThroughLineEnd(int length)
    {
        afterCarriageReturn = buffer[start + length] == '\r';
        start += length + 1;
    }

    private void SkipLineFeedAfterReturn()
    {
        if (afterCarriageReturn && start < end)
        {
            afterCarriageReturn = false;
            start += buffer[start] == '\n' ? 1 : 0;
        }
    }

    private void DropLongLine()
    {
        lineNumber++;
        if (OnLongLine is null)
        {
            throw new InputException(LongLine, Name, lineNumber);
        }

        OnLongLine(lineNumber);
        int length;
        while ((length = Line.IndexOfEnd(Buffered)) < 0)
        {
            start = end;
            if (!Fill())
            {
                return;
            }
        }

        SkipThroughLineEnd(length);
    }
}
