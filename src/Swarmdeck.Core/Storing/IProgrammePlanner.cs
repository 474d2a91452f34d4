using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Storing;

/// <summary>
/// The stored programmes, as one fibre instrument sees them. Each method reads the store, so the loop never awaits one directly, and
/// throws an <see cref="Input.InputException"/> for a programme that does not exist.
/// </summary>
public interface IProgrammePlanner
{
    Task<Programme> FindAsync(string programmeId, CancellationToken cancellation);

    /// <summary>Tells a programme that this instrument observes it, which settles what can never be observed.</summary>
    Task<Programme> AdoptAsync(string programmeId, CancellationToken cancellation);

    /// <summary>The night that is under way at some moment, or else the next. It has no length if none begins within a day.</summary>
    Darkness DarknessFrom(Programme programme, DateTime time);

    /// <summary>Stores the field that is worth most. Null if none can be observed.</summary>
    Task<ChosenField?> ChooseAsync(string programmeId, FieldQuestion question, CancellationToken cancellation);

    /// <summary>The fields that a clear night would have from some moment on, each chosen as if those before it had gone well.</summary>
    Task<IReadOnlyList<RankedField>> LikelyFieldsAsync(
        string programmeId, FieldQuestion first, int mostFields, CancellationToken cancellation);

    /// <summary>Does the work of a <c>tile</c> task.</summary>
    Task<TilingResult> TileAsync(OpenTask task, TileRequest request, CancellationToken cancellation);
}

public sealed record Darkness(DateTime Dusk, DateTime Dawn);

/// <summary>The situation that a field is to be chosen for.</summary>
/// <param name="Time">The present. Without it, no limit of the sky applies.</param>
public sealed record FieldQuestion(DateTime? Time, double ExposureS)
{
    /// <summary>The slew will begin at some moment within this time. The field must keep the limits whichever that is.</summary>
    public double DelayS { get; init; }

    public SkyPlace? Pointing { get; init; }

    /// <summary>The centres of fields that a person has skipped.</summary>
    public IReadOnlyList<SkyPlace> Avoided { get; init; } = [];

    /// <summary>By target id: exposures that are not yet in the ledger, and are expected to be by then.</summary>
    public IReadOnlyDictionary<string, int> Expected { get; init; } = new Dictionary<string, int>();

    public int Seed { get; init; }
}

/// <param name="Field">Without its targets.</param>
/// <param name="LatestStart">An exposure that begins by then keeps every limit.</param>
/// <param name="Version">Of the programme that it was chosen from.</param>
public sealed record ChosenField(Field Field, DateTime? LatestStart, long Version);

/// <summary>What an exposure earns a programme's targets.</summary>
/// <param name="RadiusDeg">All of them are within this of the centre.</param>
/// <param name="OnTarget">The science targets whose fibres were on them throughout.</param>
/// <param name="Missed">The others that were given a fibre.</param>
public sealed record ExposureCredit(
    string ProgrammeId, string FieldId, SkyPlace Centre, double RadiusDeg, IReadOnlyList<string> OnTarget, IReadOnlyList<string> Missed)
{
    public int? Tile { get; init; }

    public string EntryId { get; init; } = "";

    public DateTime? Start { get; init; }

    public double ExposureS { get; init; }
}
