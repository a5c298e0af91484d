namespace PulseFix.Receiver;

/// <summary>How the paper's receiver chooses a symbol. The paper gives both rules, and they contradict each other.</summary>
public enum SymbolRule
{
    /// <summary>Section IV-B: the peak with the highest confidence. It keeps its lock better, and bears more noise.</summary>
    MostConfident,

    /// <summary>Algorithm 1: the strongest output in the search region, whose confidence is worked out afterwards.</summary>
    Strongest,
}
