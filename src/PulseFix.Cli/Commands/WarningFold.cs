using PulseFix.Reports.Pages;

namespace PulseFix.Cli.Commands;

/// <summary>
/// Keeps a flood of like warnings about anchors, as when a whole wing loses power, from pushing all others off the screen. The first of
/// each kind are printed at once. The rest are held for a moment, and then share one line. Any thread may use it.
/// </summary>
internal sealed class WarningFold(Action<string> print)
{
    private const int MostOfAKind = 20;

    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly Dictionary<string, int> printed = [];
    private readonly List<Notice> held = [];

    public void Add(Notice notice)
    {
        lock (gate)
        {
            int before = notice.Anchors.Count > 0 ? printed.GetValueOrDefault(notice.Code) : 0;
            if (before < MostOfAKind)
            {
                printed[notice.Code] = before + 1;
                print(notice.Message);
                return;
            }

            held.Add(notice);
            if (held.Count == 1)
            {
                _ = ReleaseLaterAsync();
            }
        }
    }

    /// <summary>Prints what is held, and starts the counts afresh.</summary>
    public void Release()
    {
        lock (gate)
        {
            foreach (var kind in held.GroupBy(notice => notice.Code))
            {
                print(Digest.Rest([.. kind]));
            }

            held.Clear();
            printed.Clear();
        }
    }

    private async Task ReleaseLaterAsync()
    {
        await Task.Delay(Hold);
        Release();
    }
}
