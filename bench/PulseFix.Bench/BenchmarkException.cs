namespace PulseFix.Bench;

/// <summary>Ends a benchmark with a message alone: what to install or set, or what a child process said when it failed.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
