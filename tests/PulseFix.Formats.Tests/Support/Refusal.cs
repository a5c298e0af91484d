namespace PulseFix.Formats.Tests;

internal static class Refusal
{
    /// <summary>Asserts that the input is refused with a message that holds all these words.</summary>
    public static InputException Of(Action read, params string[] words)
    {
        var fault = Assert.Throws<InputException>(read);
        Assert.All(words, word => Assert.Contains(word, fault.Message, StringComparison.Ordinal));
        return fault;
    }
}
