using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// One way for the tether to lie, from the entry to a vertex. Lies that begin alike share that beginning, and so form a tree.
/// </summary>
internal sealed class Lie(int vertex, Way? way, Lie? before, double lengthM, double travelM)
{
    public int Vertex => vertex;

    /// <summary>Its last step; null at the entry.</summary>
    public Way? Way => way;

    public Lie? Before => before;

    public double LengthM => lengthM;

    /// <summary>How far the rover must drive from where it is to make the tether lie so.</summary>
    public double TravelM => travelM;

    /// <summary>Whether it is a part of the tether as that lies now.</summary>
    public bool IsLaid { get; init; }

    /// <summary>This lie, and each shorter one back to the entry.</summary>
    public IEnumerable<Lie> Back()
    {
        for (var lie = this; lie is not null; lie = lie.Before)
            yield return lie;
    }
}
