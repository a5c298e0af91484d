namespace PulseFix;

/// <summary>What the carrier phase has added to a fix, and why it has added no more.</summary>
public enum PhaseUse
{
    /// <summary>Nothing: the agent's rows have no usable phase.</summary>
    None,

    /// <summary>Nothing: no anchor logs the phase of the packets that the agent hears.</summary>
    NoBase,

    /// <summary>Nothing: the phase of too few paths can be followed from one packet to the next.</summary>
    NoLock,

    /// <summary>Nothing yet: the phase is followed, but neither whole cycles nor a move of the agent have borne it out.</summary>
    Unproven,

    /// <summary>It smooths the track. One carrier cannot tell the whole cycles, so the bounds are those of the stamps.</summary>
    OneCarrier,

    /// <summary>It smooths the track. No count of whole cycles fits clearly best, so the bounds are those of the stamps.</summary>
    CyclesInDoubt,

    /// <summary>It smooths the track. The anchors' positions are too uncertain for whole cycles to do better than the stamps.</summary>
    RoughSurvey,

    /// <summary>The whole cycles are known, and the position and its bounds come from the phase.</summary>
    WholeCycles,
}
