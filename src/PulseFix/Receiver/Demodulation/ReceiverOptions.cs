namespace PulseFix.Receiver;

/// <summary>Which receiver turns samples into frames.</summary>
public enum ReceiverMethod
{
    /// <summary>Predicts each pulse from its drift estimate, combines paths and cancels the other anchors.</summary>
    Tracking,

    /// <summary>The paper's differential receiver, with its error floor and its loss of lock.</summary>
    Paper,
}

/// <summary>The choices that a receiver's user makes.</summary>
public sealed record ReceiverOptions
{
    /// <summary>Which receiver runs.</summary>
    public ReceiverMethod Method { get; init; } = ReceiverMethod.Tracking;

    /// <summary>The confidence above which a symbol is trusted for timing. Null selects the method's own.</summary>
    public double? Threshold { get; init; }

    /// <summary>How the paper's receiver chooses a symbol. The tracking receiver has no such choice.</summary>
    public SymbolRule Rule { get; init; }

    /// <summary>The agent's height in metres, if it is known. Fixes are then solved in two dimensions.</summary>
    public double? HeightMetres { get; init; }

    /// <summary>The id that fixes carry.</summary>
    public string Agent { get; init; } = "agent";

    /// <summary>Whether frames keep <see cref="Frame.Symbols"/>.</summary>
    public bool KeepSymbols { get; init; }

    internal void Validate()
    {
        InputException.Require(Enum.IsDefined(Method), "the method must be tracking or paper");
        InputException.Require(Enum.IsDefined(Rule), "the rule must be most_confident or strongest");
        InputException.Require(Threshold is null or (>= 0 and <= 1), "the threshold is a confidence, so it must be from 0 to 1");
        InputException.Require(double.IsFinite(HeightMetres ?? 0), "the height must be a finite number");
        InputException.Require(!string.IsNullOrWhiteSpace(Agent), "the agent's id must not be empty");
    }
}
