namespace PulseFix.Positioning.Phase;

/// <summary>
/// Holds the moves that the phase tells against those that the stamps do. A phase of the wrong sign moves the other way, and a placeholder
/// stands still, though both may be as steady as a true one.
/// </summary>
internal struct MoveTest
{
    /// <summary>A move of this many of the stamps' radii is real.</summary>
    private const double MoveBounds = 1.5;

    /// <summary>
    /// The phase passes if it misses by less than this share of the move, and fails if it makes less than this share of it.
    /// </summary>
    private const double Tolerance = 0.35;

    private Point? stampsFrom;
    private Point phaseFrom;

    /// <summary>Whether the phase passed the last test that decided; null before any has.</summary>
    public bool? HasPassed { get; private set; }

    /// <summary>Forgets the move so far, of which the phase has missed a part.</summary>
    public void Restart() => stampsFrom = null;

    /// <summary>Takes where each has the agent.</summary>
    /// <param name="ofStamps">The tracker's position.</param>
    /// <param name="radiusMetres">Its radius.</param>
    /// <param name="ofPhase">The filter's position.</param>
    /// <param name="pull">How far the tracker has then drawn the filter, which is no move of the phase's.</param>
    public void Follow(Point ofStamps, double radiusMetres, Point ofPhase, Point pull)
    {
        var move = (ofStamps - stampsFrom ?? default) with { Z = 0 };
        bool isReal = move.Length > MoveBounds * radiusMetres;
        if (isReal)
        {
            var told = ofPhase - phaseFrom;
            bool passes = (told - move).HorizontalLength < Tolerance * move.Length, fails = told.Dot(move) < Tolerance * move.Dot(move);
            HasPassed = passes || fails ? passes : HasPassed;
        }

        if (isReal || stampsFrom is null)
        {
            stampsFrom = ofStamps;
            phaseFrom = ofPhase;
        }

        phaseFrom += pull;
    }
}
