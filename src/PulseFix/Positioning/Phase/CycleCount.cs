using System.Numerics;
using PulseFix.Positioning.Integrity;

namespace PulseFix.Positioning.Phase;

/// <summary>The likeliest count of whole cycles, and how far it can be trusted.</summary>
/// <param name="ResolvedMetres">Each link's ambiguity; null if its sender is taken to be spoilt.</param>
/// <param name="Errors">The likeliest size of the lasting errors.</param>
/// <param name="Margin">What the bounds gain for their other sizes, and for senders that may be spoilt.</param>
/// <param name="Doubt">The chance that the count is wrong, or that the phases hold no whole cycles, by the present phases alone.</param>
/// <param name="HeldDoubt">That chance if the count which the links hold gets credit for its past; null unless this is that count.</param>
/// <param name="Evidence">How much likelier the phases are with whole cycles, of any count, than without.</param>
internal sealed record CycleCount(
    double?[] ResolvedMetres, LastingErrors Errors, ErrorBounds Margin, double Doubt, double? HeldDoubt, double Evidence)
{
    /// <summary>The odds that the phases hold no whole cycles, as when a radio adds an angle of its own to each path.</summary>
    private const double NoCyclesOdds = 0.05;

    /// <summary>
    /// The odds in favour of a count that unbroken links have held. They are limited, so that a wrong one can be overturned.
    /// </summary>
    private const double HeldOdds = 300;

    /// <summary>Counts that put the agent nearer together than a third of a wavelength are no rivals.</summary>
    private const double RivalMetres = 0.025;

    /// <summary>Weighs the solutions of a search over some links.</summary>
    public static CycleCount Of(PhaseFilter filter, PhaseLink[] links, List<CycleSolution> solutions)
    {
        if (solutions.Count == 0)
        {
            return new([], PhaseErrors.Unresolvable, default, Doubt: 1, HeldDoubt: null, Evidence: 0);
        }

        double?[] held = Array.ConvertAll(links, link => link.ResolvedMetres);
        var all = solutions.ConvertAll(each => (Solution: each, Weight: each.Odds * (IsHeld(each) ? HeldOdds : 1)));
        var best = all.MaxBy(each => each.Weight).Solution;
        var agreeing = all.FindAll(each => each.Solution.Position.DistanceTo(best.Position) < RivalMetres
            || SendersThatAgree(links, each.Solution.ResolvedMetres, best.ResolvedMetres) is not null);

        double evidence = solutions.Sum(each => each.Odds);
        double doubt = 1 - (agreeing.Sum(each => each.Solution.Odds) / (evidence + NoCyclesOdds));
        double heldDoubt = 1 - (agreeing.Sum(each => each.Weight) / (all.Sum(each => each.Weight) + NoCyclesOdds));
        var bounds = new ErrorBounds(BoundOver(each => each.Across), BoundOver(each => each.Up));
        return new(best.ResolvedMetres, best.Errors, bounds.Beyond(best.Bounds), doubt, IsHeld(best) ? heldDoubt : null, evidence);

        bool IsHeld(CycleSolution solution) => SendersThatAgree(links, solution.ResolvedMetres, held) >= filter.SendersNeeded;

        // A survey that is far worse than it looks is rare, but its error never ends. So a solution weighs more as it is vaguer.
        double BoundOver(Func<ErrorBounds, double> axis) => ProtectionLevel.Of(
        [
            .. from each in agreeing
               let weight = each.Weight * each.Solution.Bounds.Across
               let shift = ErrorBounds.Reaching(each.Solution.Position - best.Position)
               select new ErrorPart(weight, axis(shift), axis(each.Solution.Bounds)),
        ]);
    }

    /// <summary>From how many senders the links are that two counts both resolve; null if they differ on any.</summary>
    private static int? SendersThatAgree(PhaseLink[] links, double?[] one, double?[] other)
    {
        Span<double?> offsets = stackalloc double?[PhaseLink.Groups];
        uint senders = 0;
        for (int i = 0; i < links.Length; i++)
        {
            if (one[i] - other[i] is not { } apart)
            {
                continue;
            }

            double offset = offsets[links[i].Group] ??= apart;
            if (Math.Abs(apart - offset) > links[i].WavelengthMetres / 2)
            {
                return null;
            }

            senders |= 1u << links[i].Sender;
        }

        return BitOperations.PopCount(senders);
    }
}
