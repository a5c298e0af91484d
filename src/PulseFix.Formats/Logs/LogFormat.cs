namespace PulseFix.Formats;

/// <summary>How a log is written.</summary>
internal enum LogFormat
{
    /// <summary>Delimited text or JSON Lines, with named columns.</summary>
    Table,

    /// <summary>A Bitcraze sniffer's serial text, or the CSV of its host script: one packet a line, in hexadecimal.</summary>
    SnifferLines,

    /// <summary>The YAML of the sniffer's host script.</summary>
    SnifferYaml,

    /// <summary>The sniffer's serial binary, perhaps with stretches of text.</summary>
    SnifferBinary,

    /// <summary>The text that a ranging kit prints.</summary>
    KitConsole,

    /// <summary>A Nooploop LinkTrack's binary frames.</summary>
    LinkTrack,
}
