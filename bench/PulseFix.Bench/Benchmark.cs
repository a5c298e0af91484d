namespace PulseFix.Bench;

/// <summary>One measurement of speed, printed as a ratio to a peer that runs beside it. It runs from the checkout's root.</summary>
internal abstract class Benchmark(string name, string description)
{
    public string Name => name;

    public string Description => description;

    /// <summary>Measures and prints. Files go in <paramref name="scratch"/>, which is deleted afterwards.</summary>
    public abstract void Run(string scratch, string[] args);
}
