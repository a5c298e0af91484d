namespace PulseFix.Positioning;

/// <summary>
/// Holds fixes back, runs the tracker backwards over the same rows, and joins the two estimates by their covariances. Each direction
/// notices a blocked path a little late, but on opposite sides of it. Work goes in overlapping blocks, so memory stays bounded.
/// </summary>
internal sealed class Smoother(Navigator forward, Action<double, Estimate?> emit)
{
    private const double BlockSeconds = 30;

    /// <summary>The backward run starts from the forward one, and has forgotten all but its slow biases after this long.</summary>
    private const double OverlapSeconds = 5;

    /// <summary>Bounds the memory of a feed whose time stands still.</summary>
    private const int MostRows = 400_000;

    private readonly List<Measurement> rows = [];
    private readonly List<(double LogSeconds, double OwnSeconds, int RowsBefore, Estimate? Estimate)> held = [];

    public void Add(in Measurement row)
    {
        if (rows.Count == MostRows)
        {
            Release(held.Count);
        }

        rows.Add(row);
    }

    public void Hold(double logSeconds, double ownSeconds, Estimate? estimate)
    {
        held.Add((logSeconds, ownSeconds, rows.Count, estimate));
        if (logSeconds - held[0].LogSeconds > BlockSeconds + OverlapSeconds)
        {
            Release(held.FindIndex(fix => fix.LogSeconds > logSeconds - OverlapSeconds));
        }
    }

    public void Complete() => Release(held.Count);

    /// <summary>The errors of the two share the paths' biases, so the joint covariance is their harmonic mean, not the half of it.</summary>
    private static Estimate? Join(Estimate? forward, Estimate? backward)
    {
        if (forward is not { } a || backward is not { } b)
        {
            return forward ?? backward;
        }

        bool heightKnown = a.Covariance.ZZ == 0;
        var gain = Geometry.Covariance(a.Covariance + b.Covariance, heightKnown) * (b.Position - a.Position);
        var better = Rank(b) < Rank(a) ? b : a;
        if (gain.Dot(b.Position - a.Position) > IrreconcilableChiSquare)
        {
            better = Rank(a) == Rank(b) && b.Confidence > a.Confidence ? b : better;
            return better with { DoubtMetres = better.DoubtMetres + (Rank(a) == Rank(b) ? (b.Position - a.Position).HorizontalLength : 0) };
        }

        var information = Geometry.Covariance(a.Covariance, heightKnown) + Geometry.Covariance(b.Covariance, heightKnown);
        return better with
        {
            Position = a.Position + (a.Covariance * gain),
            Covariance = Geometry.Covariance(information, heightKnown) * 2,
            DoubtMetres = Math.Min(a.DoubtMetres, b.DoubtMetres),
        };

        static int Rank(Estimate estimate) => estimate.Status switch { FixStatus.Ok => 0, FixStatus.Coasting => 2, _ => 1 };
    }

    /// <summary>Estimates this far apart are on different solutions, and their mean would be on neither.</summary>
    private const double IrreconcilableChiSquare = 50;

    private void Release(int count)
    {
        var backward = forward.Reversed();
        var joined = new Estimate?[count];
        for (int fix = held.Count - 1, row = rows.Count - 1; fix >= 0; fix--)
        {
            for (; row >= held[fix].RowsBefore; row--)
            {
                backward.Push(rows[row] with { Seconds = -rows[row].Seconds });
            }

            if (fix < count)
            {
                joined[fix] = Join(held[fix].Estimate, held[fix].RowsBefore < rows.Count ? backward.At(-held[fix].OwnSeconds) : null);
            }
        }

        for (int fix = 0; fix < count; fix++)
        {
            emit(held[fix].LogSeconds, joined[fix]);
        }

        int spent = count < held.Count ? held[count].RowsBefore : rows.Count;
        rows.RemoveRange(0, spent);
        held.RemoveRange(0, count);
        for (int fix = 0; fix < held.Count; fix++)
        {
            held[fix] = held[fix] with { RowsBefore = held[fix].RowsBefore - spent };
        }
    }
}
