namespace Swarmdeck.Supervision.Planning.Rrt;

/// <summary>One of the two trees of algorithm 7.</summary>
internal sealed class Tree(CoordinationSpace space, double[] root)
{
    /// <summary>More give shorter paths, and more edges to check.</summary>
    private const int Neighbours = 8;

    private readonly List<Vertex> vertices = [new(root)];

    public Vertex Nearest(double[] point)
    {
        var nearest = vertices[0];
        var least = double.PositiveInfinity;
        foreach (var vertex in vertices)
        {
            var distance = CoordinationSpace.Distance(vertex.Point, point);
            if (distance < least)
            {
                nearest = vertex;
                least = distance;
            }
        }

        return nearest;
    }

    /// <summary>Lines 7 to 13: joins a point to the cheapest neighbour that can see it, and rewires the others through it.</summary>
    public Vertex? Insert(double[] point)
    {
        var near = NeighboursOf(point).OrderBy(other => other.Vertex.Cost + other.Distance).ToList();
        if (near.Find(other => space.IsFree(other.Vertex.Point, point)).Vertex is not { } parent)
            return null;

        var added = new Vertex(point);
        added.Attach(parent);
        vertices.Add(added);
        foreach (var (other, distance) in near)
        {
            if (added.Cost + distance < other.Cost && space.IsFree(point, other.Point))
                other.Attach(added);
        }

        return added;
    }

    private IEnumerable<(Vertex Vertex, double Distance)> NeighboursOf(double[] point)
    {
        // The furthest is at the head of the queue, and drops out when a nearer one comes.
        var closest = new PriorityQueue<Vertex, double>();
        foreach (var vertex in vertices)
        {
            var priority = -CoordinationSpace.Distance(vertex.Point, point);
            if (closest.Count < Neighbours)
                closest.Enqueue(vertex, priority);
            else
                closest.EnqueueDequeue(vertex, priority);
        }
        return closest.UnorderedItems.Select(item => (item.Element, -item.Priority));
    }

    internal sealed class Vertex(double[] point)
    {
        private Vertex? parent;
        private double edge;

        public double[] Point => point;

        /// <summary>Summed afresh, so that rewiring a vertex needs no walk over all that hang from it.</summary>
        public double Cost
        {
            get
            {
                var cost = 0.0;
                for (var vertex = this; vertex is not null; vertex = vertex.parent)
                    cost += vertex.edge;
                return cost;
            }
        }

        public void Attach(Vertex to)
        {
            parent = to;
            edge = CoordinationSpace.Distance(point, to.Point);
        }

        public IEnumerable<double[]> ToRoot()
        {
            for (var vertex = this; vertex is not null; vertex = vertex.parent)
                yield return vertex.Point;
        }
    }
}
