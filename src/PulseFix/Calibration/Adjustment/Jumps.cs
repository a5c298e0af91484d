using PulseFix.Estimation;

namespace PulseFix.Calibration.Adjustment;

/// <summary>Moves that lead from one minimum of the cost to another, which no descent would find.</summary>
internal sealed class Jumps(Network network, Random random)
{
    /// <summary>With a third of the links blocked, three are all clear in 30 % of draws. Either mirror image may be the one.</summary>
    private const int ResectionDraws = 24;

    /// <summary>The mirror images of the whole shape that the known coordinates may not rule out.</summary>
    public IEnumerable<Shape> Mirrors(Shape shape)
    {
        Shape Mirrored(Point on, Point normal) => network.Hold(shape.Moved(point => Rigid.Mirror(point, on, normal)));
        if (network.Levelled is not [])
        {
            Point[] known = [.. network.Levelled.Select(anchor => shape[anchor])];
            yield return Mirrored(Rigid.Centre(known), Rigid.Up);
            yield return Mirrored(Rigid.Centre(known), Rigid.Axes(known)[2]);
        }

        if (network.Placed.Length > 1)
        {
            Point[] known = [.. network.Placed.Select(anchor => Rigid.Across(shape[anchor]))];
            yield return Mirrored(known[0], Rigid.Up.Cross(Rigid.Axes(known)[0]));
        }
    }

    /// <summary>Folds the floor plan along a link, or turns the heights over on one side of it.</summary>
    public Shape Fold(Shape shape)
    {
        var link = network.Links[random.Next(network.Links.Length)];
        var on = shape[link.First];
        var side = Rigid.Up.Cross(shape[link.Second] - on) * ((2 * random.Next(2)) - 1);
        var normal = random.Next(2) == 0 ? side : side.Cross(shape[link.Second] - on);
        var folded = shape.Copy();
        var part = Part(shape, link, anchor => (shape[anchor] - on).Dot(side) > 0);
        foreach (int anchor in part)
        {
            folded[anchor] = Rigid.Mirror(shape[anchor], on, normal);
        }

        return network.Hold(folded);
    }

    /// <summary>Puts one anchor where three of its links say, whatever the others do.</summary>
    public Shape Displace(Shape shape)
    {
        var displaced = shape.Copy();
        int anchor = random.Next(network.Count);
        displaced[anchor] = Trilaterate(anchor, shape);
        return network.Hold(displaced);
    }

    /// <summary>Moves each anchor in turn to the best place that any three of its links give.</summary>
    public Shape Resect(Shape start, LinkNoise noise)
    {
        var shape = start.Copy();
        for (int anchor = 0; anchor < network.Count; anchor++)
        {
            var best = shape[anchor];
            double lowest = network.CostAround(anchor, shape, noise);
            for (int draw = 0; draw < ResectionDraws; draw++)
            {
                shape[anchor] = Trilaterate(anchor, shape);
                if (network.CostAround(anchor, network.Hold(shape), noise) is var cost && cost < lowest)
                {
                    lowest = cost;
                    best = shape[anchor];
                }
            }

            shape[anchor] = best;
        }

        return shape;
    }

    /// <summary>
    /// An anchor's mirror image in a plane through some of its neighbours. The plane does not depend on the anchor, so the same move leads
    /// back, as a Metropolis step requires.
    /// </summary>
    public Point Flip(int anchor, Shape shape)
    {
        Point[] near = [.. Draw(anchor).Select(link => shape[link.Other(anchor)])];
        bool isPlaced = network.IsHeld(Shape.Stride * anchor), isLevelled = network.IsHeld((Shape.Stride * anchor) + Shape.HeightSlot);
        if (near.Length < 2 || (isPlaced && isLevelled))
        {
            return shape[anchor];
        }

        var normal = isPlaced ? Rigid.Up
            : isLevelled || near.Length == 2 || random.Next(3) == 0 ? Rigid.Up.Cross(near[1] - near[0])
            : (near[1] - near[0]).Cross(near[2] - near[0]);
        return Rigid.Mirror(shape[anchor], near[0], normal);
    }

    /// <summary>The anchors on one side that hang together, apart from the two ends of the link.</summary>
    private HashSet<int> Part(Shape shape, Baseline hinge, Func<int, bool> isOnSide)
    {
        bool Belongs(int anchor) => !hinge.Touches(anchor) && isOnSide(anchor);
        int[] candidates = [.. Enumerable.Range(0, shape.Count).Where(Belongs)];
        HashSet<int> part = candidates is [] ? [] : [candidates[random.Next(candidates.Length)]];
        for (var open = new Queue<int>(part); open.TryDequeue(out int anchor);)
        {
            foreach (int next in network.LinksOf[anchor].Select(link => link.Other(anchor)).Where(Belongs).Where(part.Add))
            {
                open.Enqueue(next);
            }
        }

        return part;
    }

    /// <summary>Three of an anchor's links, or all that it has.</summary>
    private Baseline[] Draw(int anchor)
    {
        Baseline[] links = [.. network.LinksOf[anchor]];
        random.Shuffle(links);
        return links[..Math.Min(3, links.Length)];
    }

    /// <summary>One of the two points where three spheres meet, or the point in their centres' plane if they do not.</summary>
    private Point Trilaterate(int anchor, Shape shape)
    {
        if (Draw(anchor) is not [var a, var b, var c])
        {
            return Flip(anchor, shape);
        }

        var origin = shape[a.Other(anchor)];
        Point u = shape[b.Other(anchor)] - origin, v = shape[c.Other(anchor)] - origin, normal = u.Cross(v);
        double radius2 = Math.Pow(shape.DistanceMetres(a), 2);
        double alongU = (radius2 - Math.Pow(shape.DistanceMetres(b), 2) + u.Dot(u)) / 2;
        double alongV = (radius2 - Math.Pow(shape.DistanceMetres(c), 2) + v.Dot(v)) / 2;
        var foot = ((v.Cross(normal) * alongU) + (normal.Cross(u) * alongV)) / normal.Dot(normal);
        double rise = Math.Sqrt(Math.Max(radius2 - foot.Dot(foot), 0)) * ((2 * random.Next(2)) - 1);
        var point = origin + foot + (normal * (rise / normal.Length));

        // Centres in a row give no point, or one far beyond the spheres.
        return point.IsFinite && foot.Dot(foot) < 4 * radius2 ? point : Flip(anchor, shape);
    }
}
