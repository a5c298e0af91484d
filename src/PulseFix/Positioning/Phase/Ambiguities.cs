using PulseFix.Estimation;
using PulseFix.Positioning.Geometry;
using PulseFix.Positioning.Tracking;

namespace PulseFix.Positioning.Phase;

/// <summary>
/// The part of a <see cref="PhaseFilter"/> that whole cycles bear on: the motion, and then the ambiguity of each of some links. Its
/// covariance also holds the lasting errors, which the filter leaves out: the tracker's, the survey's and the paths'. Without those, two
/// ambiguities of one base and carrier differ by a whole number of wavelengths.
/// </summary>
internal sealed class Ambiguities
{
    /// <summary>A slip is held against a sender for this long.</summary>
    private const double SlipSeconds = 20;

    /// <summary>Whole cycles that miss by more than this many σ have been lost in a slip that the filter took for a move.</summary>
    private const double GateSigmas = 4;

    private readonly PhaseLink[] links;
    private readonly KalmanState part;
    private readonly SurveySlopes[] slopes;

    /// <summary>For each sender, how many more of its links have slipped of late than have not.</summary>
    private readonly int[] slips;

    public Ambiguities(PhaseFilter filter, PhaseLink[] links)
    {
        this.links = links;
        slopes = Array.ConvertAll(links, link => SurveySlopes.Of(filter, link));
        slips = new int[filter.Network.Senders.Count];
        Array.ForEach(links, link => slips[link.Sender] += filter.Seconds - link.SlippedAt < SlipSeconds ? 1 : -1);

        // A place that is off by some vector leaves each ambiguity off by as much as makes up for it.
        int[] kept = [.. Enumerable.Range(0, Motion.States), .. links.Select(link => link.Ambiguity)];
        Point[] ofPlace =
            [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), default, default, default, .. links.Select(link => filter.SlopeOf(link) * -1)];
        var lasting = Symmetric3.Diagonal(filter.LastingVariances[0], filter.LastingVariances[1], filter.LastingVariances[2]);
        part = new(kept.Length);
        for (int i = 0; i < kept.Length; i++)
        {
            part[i] = filter.State[kept[i]];
            for (int j = 0; j <= i; j++)
            {
                Add(part, i, j, filter.State.Covariance(kept[i], kept[j]) + ofPlace[i].Dot(lasting * ofPlace[j]));
            }
        }
    }

    public static int StateOf(int link) => Motion.States + link;

    /// <summary>Whether half of a sender's links have slipped of late, as all do when the path to the agent changes.</summary>
    public bool HasSlipped(int sender) => slips[sender] >= 0;

    /// <summary>The state, for lasting errors of one size.</summary>
    public KalmanState With(LastingErrors errors)
    {
        var state = part.Copy();
        for (int i = 0; i < links.Length; i++)
        {
            double pathMetres = errors.PathRadians / Math.Tau * links[i].WavelengthMetres;
            double delayVariance = errors.AreAllDelayed || HasSlipped(links[i].Sender) ? PhaseErrors.DelayVariance : 0;
            for (int j = 0; j <= i; j++)
            {
                // A link has the path to its base to itself, and shares the one to the agent with the other bases.
                bool isSameSender = links[i].Sender == links[j].Sender;
                int sharedPaths = i == j ? 2 : isSameSender && links[i].Carrier == links[j].Carrier ? 1 : 0;
                double ofPaths = (sharedPaths * pathMetres * pathMetres) + (isSameSender ? delayVariance : 0);
                Add(state, StateOf(i), StateOf(j), ofPaths + (errors.SurveyMetres * errors.SurveyMetres * slopes[i].Dot(slopes[j])));
            }
        }

        return state;
    }

    /// <summary>That state once the whole cycles that the links hold have been imposed on it; null if they do not fit.</summary>
    public KalmanState? Resolved(LastingErrors errors)
    {
        var state = With(errors);
        Span<int?> pivots = stackalloc int?[PhaseLink.Groups];
        for (int i = 0; i < links.Length; i++)
        {
            int pivot = pivots[links[i].Group] ??= i;
            if (pivot == i)
            {
                continue;
            }

            double whole = links[i].ResolvedMetres!.Value - links[pivot].ResolvedMetres!.Value;
            double innovation = whole - (state[StateOf(i)] - state[StateOf(pivot)]);
            double variance = state.Project([new(StateOf(i), 1), new(StateOf(pivot), -1)]);
            if (innovation * innovation > GateSigmas * GateSigmas * variance)
            {
                return null;
            }

            state.Correct(innovation, variance);
        }

        return state;
    }

    /// <summary>Adds to both halves of the matrix, which meet on its diagonal.</summary>
    private static void Add(KalmanState state, int a, int b, double covariance) =>
        state.AddNoise(a, b, a == b ? covariance / 2 : covariance);

    /// <summary>How a link's length changes as its sender and its base are moved.</summary>
    private readonly record struct SurveySlopes(int Sender, Point OfSender, int Base, Point OfBase)
    {
        public static SurveySlopes Of(PhaseFilter filter, PhaseLink link)
        {
            var senders = filter.Network.Senders;
            var bases = filter.Network.Bases;
            var toBase = LineOfSight.Between(senders.PositionOf(link.Sender), bases.PositionOf(link.Base)).Direction;
            return new(senders[link.Sender], toBase - filter.SlopeOf(link), bases[link.Base], toBase * -1);
        }

        public double Dot(in SurveySlopes other) => OfSender.Dot(other.SlopeOf(Sender)) + OfBase.Dot(other.SlopeOf(Base));

        private Point SlopeOf(int anchor) => anchor == Sender ? OfSender : anchor == Base ? OfBase : default;
    }
}
