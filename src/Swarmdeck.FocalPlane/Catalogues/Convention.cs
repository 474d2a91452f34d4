using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>How one survey, archive or program writes its catalogues. <see cref="Conventions"/> has them all.</summary>
/// <param name="Signatures">A table follows it if, for any one of these, it has a column for each pattern between the spaces.</param>
internal sealed record Convention(string Name, params string[] Signatures)
{
    /// <summary>The keys of the columns that it uses, the best first. They outrank the usual names.</summary>
    public Dictionary<Meaning, string[]> Columns { get; init; } = [];

    /// <summary>Whether its column of priorities ranks lower numbers first, though the name does not say so.</summary>
    public bool RanksLowerFirst { get; init; }

    /// <summary>What it writes for a target that has no priority.</summary>
    public double? NoPriority { get; init; }

    public string? PmUnit { get; init; }

    /// <summary>What to tell a user whose file gives no epoch.</summary>
    public string? EpochAdvice { get; init; }

    /// <summary>The key of a right ascension that has been carried to 2000.0, while the column of epochs speaks of another.</summary>
    public string? RaOfEpoch2000 { get; init; }

    /// <summary>Its words for roles, as letters in lower case. These are understood in any file.</summary>
    public Dictionary<string, TargetRole> RoleWords { get; init; } = [];

    /// <summary>A column that gives roles as numbers.</summary>
    public RoleCodes? RoleCodes { get; init; }

    public FieldKeywords? Keywords { get; init; }

    /// <summary>
    /// By key: columns that change what its own software does and that we cannot honour, each with what the user should know.
    /// </summary>
    public Dictionary<string, string> Unhonoured { get; init; } = [];

    /// <summary>What to tell a user whose file has no sky positions.</summary>
    public string? PositionAdvice { get; init; }

    public bool Fits(IReadOnlyList<TableColumn> columns) =>
        Signatures.Any(signature => signature.Split(' ').All(pattern => columns.Any(column => column.IsLike(pattern))));
}

/// <summary>Roles as numbers: whole values or, in a mask, the numbers of bits. A null role is a place that must not have a fibre.</summary>
/// <param name="Column">A pattern for its key.</param>
internal sealed record RoleCodes(string Column, bool IsMask, params (int Code, TargetRole? Role)[] Codes);

/// <summary>The keywords with which a file's header describes its field. Angles are in degrees.</summary>
/// <param name="JulianDate">The moment that the field was computed for.</param>
internal sealed record FieldKeywords(
    string Ra, string Dec, string? PositionAngle = null, string? JulianDate = null, string? Observatory = null);
