namespace PulseFix.Formats;

/// <summary>Opens a user's file, and says in plain words why it cannot be.</summary>
internal static class InputFile
{
    /// <summary>Opens it unbuffered, even while a recorder is still writing to it.</summary>
    public static FileStream Open(string path)
    {
        InputException.Require(!string.IsNullOrWhiteSpace(path), "a file name is empty");
        if (Directory.Exists(path))
        {
            throw new InputException("this is a folder, not a file", path);
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (IOException failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException("no such file", path);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException("you have no permission to read this file", path);
        }
    }
}
