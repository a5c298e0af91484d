namespace PulseFix.Positioning;

/// <summary>What the paths that are being heard amount to at one position.</summary>
internal readonly struct PathSurvey
{
    public PathSurvey(Site site, TrackFilter filter, Point position, double freshSince, bool ranges, bool heightKnown)
    {
        Symmetric3 information = default;
        Point sum = default;
        int counted = 0;
        foreach (var path in filter.Paths)
        {
            if (path.HeardAt >= freshSince)
            {
                Heard++;
                Trusted += path.IsTrusted ? 1 : 0;
                Used += path.IsTrusted && !path.IsBenched ? 1 : 0;
                Confidence += (path.Trust - Confidence) / Heard;
                WalkMetres = Math.Max(WalkMetres, path.WalkMetres);
                if (!path.IsBenched)
                {
                    var direction = Geometry.Sight(site.Anchors[path.Anchor].Position, position).Direction;
                    (information, sum, counted) = (information + Symmetric3.Outer(direction), sum + direction, counted + 1);
                }
            }
        }

        // An unknown common offset takes away what the mean direction would have told.
        information += ranges || counted == 0 ? default : Symmetric3.Outer(sum) * (-1.0 / counted);
        Dilution = Geometry.Covariance(information, heightKnown);
    }

    public int Heard { get; }

    public int Trusted { get; }

    /// <summary>How many are both trusted and among the best.</summary>
    public int Used { get; }

    /// <summary>The mean trust in them.</summary>
    public double Confidence { get; }

    public double WalkMetres { get; }

    /// <summary>The covariance that ranges of unit variance would give.</summary>
    public Symmetric3 Dilution { get; }
}
