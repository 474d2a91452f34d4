using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>A user's query, and what the program that reads the catalogue adds to it.</summary>
public sealed record CatalogueOptions : CatalogueQuery
{
    public const double UsualRadiusDeg = 3.5;

    public CatalogueOptions()
    {
    }

    public CatalogueOptions(CatalogueQuery query)
        : base(query)
    {
    }

    /// <summary>Whether to drop, while reading, the targets beyond the radius. It needs a centre, the query's or the file's own.</summary>
    public bool Cut { get; init; }

    /// <summary>The most targets that are kept.</summary>
    public int MostTargets { get; init; } = CatalogueReader.MaxTargets;

    /// <summary>Columns to keep beside those that the query names, each under its meaning.</summary>
    internal IReadOnlyList<WantedColumn> AlsoKept { get; init; } = [];

    /// <summary>
    /// Columns of numbers to keep, each under its meaning, where the file has them. A kept cell is then empty, or the number as the
    /// invariant culture writes it, or else the reason why it is none.
    /// </summary>
    public IReadOnlyList<WantedColumn> NumbersKept { get; init; } = [];

    /// <summary>For a preview: the cut is made if there is a centre, and otherwise reading stops after so many targets.</summary>
    internal int? MostUncutTargets { get; init; }

    /// <summary>The file can be read again, so if it has very many targets they are counted before any more are kept.</summary>
    internal bool CountsFirst { get; init; }

    internal void Validate()
    {
        if (Ra.HasValue != Dec.HasValue)
            throw new InputException("A field centre needs both ra and dec.") { Option = Ra is null ? "ra" : "dec" };
        DeclaredLimits.Check(this);
    }
}
