namespace Swarmdeck.Sites.Model;

/// <summary>Which things have been joined to which. Anything that has not is a set of its own.</summary>
internal sealed class DisjointSets<T>
    where T : notnull, IEquatable<T>
{
    private readonly Dictionary<T, T> parents = [];

    /// <summary>The member that stands for a thing's set.</summary>
    public T Find(T member)
    {
        while (parents.TryGetValue(member, out var parent))
        {
            // Pointing each at its grandparent keeps the chains short.
            var next = parents.GetValueOrDefault(parent, parent);
            parents[member] = next;
            member = next;
        }
        return member;
    }

    /// <summary>What stood for the second's set then stands for both.</summary>
    public void Join(T one, T other)
    {
        var first = Find(one);
        var second = Find(other);
        if (!first.Equals(second))
            parents[first] = second;
    }
}
