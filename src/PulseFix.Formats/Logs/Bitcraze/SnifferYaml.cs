using System.Globalization;
using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PulseFix.Formats;

/// <summary>
/// The YAML of the sniffer's host script: a document for each packet. Documents are parsed one at a time, so that a broken one costs one
/// packet. Only the raw packet is read; the keys that a decoder script adds are passed over.
/// </summary>
internal sealed class SnifferYaml(LocoDecoder packets, RowTally tally)
{
    private readonly StringBuilder document = new();
    private readonly Dictionary<string, string> values = new(StringComparer.OrdinalIgnoreCase);
    private readonly byte[] payload = new byte[SnifferPacket.MaxPayloadBytes];
    private long firstLine;
    private bool endsWhole;
    private bool isFirst = true;

    public static bool Recognizes(in Line line) => line.Text.IndexOf("!!binary"u8) > 0 && !line.IsBlankOrComment;

    public void Decode(in Line line, IMeasurementSink sink)
    {
        var text = line.Text;
        if (text.StartsWith("---"u8) || text.StartsWith("..."u8))
        {
            EndDocument(sink);
            text = text[3..];
        }

        if (!new Line(text, line.Number).IsBlankOrComment && document.Length <= Limits.LineBytes)
        {
            firstLine = document.Length == 0 ? line.Number : firstLine;
            endsWhole = line.IsWhole;
            document.Append(TextEncoding.Decode(text)).Append('\n');
        }
    }

    public void EndDocument(IMeasurementSink sink)
    {
        if (document.Length == 0)
        {
            return;
        }

        string text = document.ToString();
        bool isTitle = isFirst && !text.Contains("ts:", StringComparison.OrdinalIgnoreCase);
        document.Clear();
        isFirst = false;
        if (text.Length > Limits.LineBytes)
        {
            tally.Reject($"the YAML document is longer than the limit of {Limits.LineBytes >> 10} KiB", firstLine);
        }
        else if (!isTitle && (ReadValues(text) ?? DecodePacket(text, sink)) is { } fault)
        {
            tally.Reject(fault, firstLine);
        }
    }

    /// <summary>Collects the document's top-level scalars, or says why it cannot.</summary>
    private string? ReadValues(string text)
    {
        values.Clear();
        try
        {
            var parser = new Parser(new StringReader(text));
            string? key = null;
            for (int depth = 0; parser.MoveNext(); depth += parser.Current!.NestingIncrease)
            {
                // The stream, the document and its mapping make three levels.
                if (depth > Limits.Nesting)
                {
                    return $"the YAML is nested deeper than the limit of {Limits.Nesting}";
                }

                if (depth == 3 && parser.Current is NodeEvent or AnchorAlias)
                {
                    string word = (parser.Current as Scalar)?.Value ?? "";
                    if (key is not null && !values.TryAdd(key, word))
                    {
                        return $"the key {TextEncoding.Quote(key)} is given twice; is a line of --- missing?";
                    }

                    key = key is null ? word : null;
                }
            }

            return null;
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException or FormatException)
        {
            return "the packet is not valid YAML";
        }
    }

    private string? DecodePacket(string text, IMeasurementSink sink)
    {
        if (!TryReadWhole("ts", out long ticks) || ticks >>> SnifferPacket.StampBits != 0 || EndsInCutStamp(text))
        {
            return "the packet's ts is missing, cut off, or no 40-bit stamp";
        }

        if (!TryReadWhole("from", out long sender) || sender is < 0 or > byte.MaxValue)
        {
            return "the packet's from is missing, or no id from 0 to 255";
        }

        if (!values.TryGetValue("data", out string? base64) || !Convert.TryFromBase64String(base64, payload, out int length))
        {
            return "the packet's data is missing, or is not base64";
        }

        double? time = null;
        if (values.TryGetValue("rxSys", out string? clock))
        {
            time = double.TryParse(clock, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds) ? seconds : double.NaN;
        }

        if (!double.IsFinite(time ?? 0))
        {
            return "the packet's rxSys is not a number";
        }

        packets.Decode(
            new SnifferPacket
            {
                RxTicks = ticks,
                Sender = (byte)sender,
                Payload = payload.AsSpan(0, length),
                TimeSeconds = time,
                LineNumber = firstLine,
            },
            sink);
        return null;
    }

    /// <summary>The script ends every line, so a stamp at the very end of the file may have lost digits.</summary>
    private bool EndsInCutStamp(string text) => !endsWhole && text.EndsWith($"ts: {values["ts"]}\n", StringComparison.Ordinal);

    private bool TryReadWhole(string key, out long value)
    {
        byte[] text = Encoding.UTF8.GetBytes(values.GetValueOrDefault(key, ""));
        return NumberText.HasHexPrefix(text) ? NumberText.TryReadHex(text, out value) : NumberText.TryReadDigits(text, out value);
    }
}
