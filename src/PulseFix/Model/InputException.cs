using System.Diagnostics.CodeAnalysis;

namespace PulseFix;

/// <summary>Input or settings that cannot be used. The message is written for the user: <c>file:line: cause</c>.</summary>
/// <param name="cause">What is wrong, and where possible how to put it right.</param>
/// <param name="file">The file at fault, if there is one.</param>
/// <param name="line">The line at fault, counted from 1.</param>
public sealed class InputException(string cause, string? file = null, long? line = null) : Exception(Describe(cause, file, line))
{
    /// <summary>What is wrong, without the place.</summary>
    public string Cause { get; } = cause;

    /// <summary>The file at fault, if there is one.</summary>
    public string? File { get; } = file;

    /// <summary>The line at fault, counted from 1.</summary>
    public long? Line { get; } = line;

    internal static void Require([DoesNotReturnIf(false)] bool condition, string cause)
    {
        if (!condition)
        {
            throw new InputException(cause);
        }
    }

    /// <summary>Does work on what was read from a file, and names that file in any fault that names none.</summary>
    internal static T Blaming<T>(string file, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException fault) when (fault.File is null)
        {
            throw fault.In(file);
        }
    }

    /// <summary>The same fault, placed in a file unless it names one already.</summary>
    internal InputException In(string file, long? line = null) => File is null ? new(Cause, file, Line ?? line) : this;

    private static string Describe(string cause, string? file, long? line) => (file, line) switch
    {
        (null, null) => cause,
        (null, _) => $"line {line}: {cause}",
        (_, null) => $"{file}: {cause}",
        _ => $"{file}:{line}: {cause}",
    };
}
