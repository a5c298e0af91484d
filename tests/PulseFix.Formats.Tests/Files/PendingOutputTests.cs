using System.IO.Pipes;

namespace PulseFix.Formats.Tests.Files;

public sealed class PendingOutputTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string[] Entries =>
    [
        .. Directory.GetFileSystemEntries(folder.Root, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder.Root, path).Replace('\\', '/')).Order(StringComparer.Ordinal),
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void A_file_is_replaced_only_when_it_is_committed(bool commit, string expected)
    {
        string path = folder.Write("fixes.csv", "old");
        using (var file = PendingFile.Create(path))
        {
            file.Writer.Write("new");
            file.Writer.Flush();
            Assert.Equal("old", File.ReadAllText(path));
            if (commit)
            {
                file.Commit();
            }
        }

        Assert.Equal(expected, File.ReadAllText(path));
        Assert.Equal(["fixes.csv"], Entries);
    }

    [SkippableFact]
    public void An_input_is_never_overwritten_under_any_name()
    {
        Skip.If(OperatingSystem.IsWindows(), "making links needs privileges on Windows");
        string log = folder.Write("log.csv", "precious");
        Directory.CreateSymbolicLink(folder["here"], ".");
        File.CreateSymbolicLink(folder["alias.csv"], "here/log.csv");

        Refusal.Of(() => PendingFile.Create(folder["here/alias.csv"], null, "-", log), "input");
        using (var results = PendingFolder.Create(folder["here"], log))
        {
            Refusal.Of(() => results.CreateText("log.csv"), "input");
        }

        Assert.Equal("precious", File.ReadAllText(log));
    }

    [SkippableFact]
    public void A_pipe_is_written_directly()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no /dev/fd");
        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        using (var file = PendingFile.Create($"/dev/fd/{pipe.GetClientHandleAsString()}"))
        {
            file.Writer.WriteLine("through");
            file.Commit();
        }

        using var reader = new StreamReader(pipe);
        Assert.Equal("through", reader.ReadLine());
    }

    [Fact]
    public void A_place_that_cannot_be_written_is_named()
    {
        Refusal.Of(() => PendingFile.Create(folder["none/fixes.csv"]), "fixes.csv", "folder does not exist");
        Refusal.Of(() => PendingFile.Create(folder.Root), "this is a folder");
        Refusal.Of(() => PendingFolder.Create(folder.Write("file", "")), "is a file");
    }

    [Fact]
    public void Results_appear_together_beside_what_the_folder_held()
    {
        folder.Write("notes.txt", "mine");
        using var results = PendingFolder.Create(folder.Root);
        results.CreateText("a.csv").Write("a");
        File.WriteAllText(results.PathOf("plots/b.svg"), "b");
        Assert.False(File.Exists(folder["a.csv"]));

        results.Commit();

        Assert.Equal(["a.csv", "notes.txt", "plots", "plots/b.svg"], Entries);
        Assert.Equal("a", File.ReadAllText(folder["a.csv"]));
    }

    [Fact]
    public void A_failed_run_leaves_neither_results_nor_the_folders_made_for_them()
    {
        using (var results = PendingFolder.Create(folder["runs/first"]))
        {
            results.CreateText("a.csv").Write("a");
        }

        Assert.Empty(Entries);
    }
}
