using System.Diagnostics;

namespace PulseFix.Live.Tests;

/// <summary>Tests wait for conditions and never for fixed times, so a loaded machine only makes them slower.</summary>
internal static class Wait
{
    /// <summary>Only a test that is about to fail waits this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static Task ForAsync(string what, Func<bool> condition) => ForAsync(what, () => Task.FromResult(condition()), holds => holds);

    /// <summary>Reads a value again and again, and gives the first that passes.</summary>
    public static async Task<T> ForAsync<T>(string what, Func<Task<T>> read, Func<T, bool> passes)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(20))
        {
            var value = await read();
            if (passes(value))
            {
                return value;
            }

            Assert.True(clock.Elapsed < Patience, $"gave up waiting for {what}; last seen: {value?.ToString()?.ReplaceLineEndings("")}");
        }
    }
}
