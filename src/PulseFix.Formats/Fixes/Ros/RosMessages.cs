namespace PulseFix.Formats;

/// <summary>
/// Fixes and anchors as the messages of <see cref="RosTypes"/>. The site's axes are right-handed with z up, as those of ROS are.
/// </summary>
internal sealed class RosMessages
{
    private const string SiteFrame = "map";

    /// <summary>The variance by which ROS's filters are told that a value is not measured.</summary>
    private const double UnknownVariance = 1e6;

    private const int Sphere = 2, Label = 9, Add = 0;
    private const double MarkerMetres = 0.2;

    private readonly CdrWriter cdr = new();

    /// <summary>The agent's frame is not turned against the site's, so the velocity is the same in both.</summary>
    /// <param name="nanoseconds">The time.</param>
    /// <param name="frame">The name of the agent's frame.</param>
    /// <param name="position">Its position, and the σ of each coordinate.</param>
    /// <param name="velocity">The same for its velocity; null if that is unknown.</param>
    public ReadOnlySpan<byte> Odometry(
        ulong nanoseconds, string frame, (Point Mean, Point Sigma) position, (Point Mean, Point Sigma)? velocity)
    {
        cdr.Start();
        Header(nanoseconds, SiteFrame).Text(frame);
        Pose(position.Mean);
        Covariance(position.Sigma);
        var (x, y, z) = velocity?.Mean ?? default;
        cdr.Float64(x, y, z, 0, 0, 0);
        Covariance(velocity?.Sigma);
        return cdr.Message;
    }

    /// <summary>A ball for each anchor, with its id above it.</summary>
    public ReadOnlySpan<byte> Anchors(ulong nanoseconds, IReadOnlyList<Anchor> anchors)
    {
        cdr.Start().Int32(2 * anchors.Count);
        foreach (var (index, (id, position)) in anchors.Index())
        {
            Marker(nanoseconds, ("anchors", index), Sphere, position, id);
            Marker(nanoseconds, ("names", index), Label, position + new Point(0, 0, 1.5 * MarkerMetres), id);
        }

        return cdr.Message;
    }

    public ReadOnlySpan<byte> Text(string text) => cdr.Start().Text(text).Message;

    private CdrWriter Header(ulong nanoseconds, string frame) =>
        cdr.Int32((int)(nanoseconds / 1_000_000_000)).Int32((int)(nanoseconds % 1_000_000_000)).Text(frame);

    private void Pose(Point position) => cdr.Float64(position.X, position.Y, position.Z, 0, 0, 0, 1);

    /// <summary>Six by six, by rows: three lengths and then three angles.</summary>
    private void Covariance(Point? sigma)
    {
        Span<double> matrix = stackalloc double[36];
        ReadOnlySpan<double> variances = sigma is var (x, y, z) ? [x * x, y * y, z * z] : [];
        for (int i = 0; i < 6; i++)
        {
            matrix[7 * i] = i < variances.Length ? variances[i] : UnknownVariance;
        }

        cdr.Float64(matrix);
    }

    private void Marker(ulong nanoseconds, (string Group, int Id) name, int shape, Point position, string text)
    {
        Header(nanoseconds, SiteFrame).Text(name.Group).Int32(name.Id).Int32(shape).Int32(Add);
        Pose(position);
        cdr.Float64(MarkerMetres, MarkerMetres, MarkerMetres).Float32(0.9f, 0.6f, 0, 1);

        // It lasts for ever, and has no points, colours, texture or mesh.
        cdr.Int32(0).Int32(0).Bool(false).Int32(0).Int32(0).Text("");
        Header(0, "").Text("").Int32(0).Int32(0).Text(text).Text("").Text("").Int32(0).Bool(false);
    }
}
