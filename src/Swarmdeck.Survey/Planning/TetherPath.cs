using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// One way for the tether to lie, from the entry to a vertex. Paths that begin alike share that beginning, and so form a tree.
/// </summary>
internal sealed class TetherPath(int vertex, Way? way, TetherPath? before, double lengthM, double travelM)
{
    public int Vertex => vertex;

    /// <summary>Its last step; null at the entry.</summary>
    public Way? Way => way;

    public TetherPath? Before => before;

    public double LengthM => lengthM;

    /// <summary>How far the rover must drive from where it is to make the tether lie so.</summary>
    public double TravelM => travelM;

    /// <summary>Whether it is a part of the tether as that lies now.</summary>
    public bool IsLaid { get; init; }

    /// <summary>This path, and each shorter one back to the entry.</summary>
    public IEnumerable<TetherPath> Back()
    {
        for (var path = this; path is not null; path = path.Before)
            yield return path;
    }
}
