namespace Swarmdeck.Files;

/// <summary>The part of a table that its reader will look at. Other cells may then come empty.</summary>
/// <param name="Columns">Their indices.</param>
/// <param name="Sieve">Null if every row is wanted whole.</param>
public sealed record TableInterest(IReadOnlySet<int> Columns, RowSieve? Sieve = null)
{
    /// <summary>For a look at the first rows, with no sieve: how many will be read at most.</summary>
    public int? MostRows { get; init; }
}

/// <summary>Tells from the numbers in two columns whether a row is wanted. A format may then leave out those that are not.</summary>
public sealed record RowSieve(int First, int Second, Func<double, double, bool> Keeps);
