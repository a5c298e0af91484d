using PulseFix.Bench;

namespace PulseFix.Live.Tests;

public sealed class SoakTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task An_hour_of_agents_and_clients_coming_and_going_leaves_memory_and_handles_level()
    {
        // A small young generation makes the resident memory follow what is held, and not what is still to be collected.
        var soak = new Soak(AgentsAtOnce: 4, RoundsASecond: 2) { Environment = { ["DOTNET_GCgen0size"] = "0x100000" } };

        var samples = await soak.RunAsync(folder["."], Needs.Program("mosquitto"));

        Assert.InRange(samples[45..].Min(each => each.Megabytes), 0, samples[15..30].Max(each => each.Megabytes) + 15);
        Assert.InRange(samples[45..].Min(each => each.Handles), 1, samples[15..30].Max(each => each.Handles));
    }
}
