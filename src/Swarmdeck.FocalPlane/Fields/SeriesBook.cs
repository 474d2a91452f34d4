using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// Keeps each field's <see cref="ExposureSeries"/>, which moves on only when an exposure is finished. A night says so itself. After a lone
/// <c>configureField</c> it shows in the interlock's count of outside exposures, which is stored and so holds across a restart.
/// </summary>
/// <remarks>Every write is to be awaited, because the next task may read it at once.</remarks>
public sealed class SeriesBook(ControlRoom room)
{
    private const string InPlaceDocument = "exposure-in-place";

    /// <summary>Null if the field has none.</summary>
    internal async Task<ExposureSeries?> FindAsync(string fieldId, CancellationToken cancellation)
    {
        if (await room.Store.RecallAsync<ExposureSeries>(DocumentOf(fieldId), cancellation) is not { Exposures.Count: > 0 } series)
            return null;

        var inPlace = await room.Store.RecallAsync<InPlace>(InPlaceDocument, cancellation);
        var now = room.Interlock.Switches;
        var finished = now.ExposuresBegun - (now.Exposing ? 1 : 0) > inPlace?.ExposuresBegun;
        return finished && inPlace?.FieldId == fieldId && inPlace.Exposure == series.Next ? series.After(1) : series;
    }

    /// <summary>Stores a new series. Fibres that stand for an exposure of the old one stand for none of this.</summary>
    public async Task ReplaceAsync(string fieldId, ExposureSeries series, CancellationToken cancellation)
    {
        if ((await room.Store.RecallAsync<InPlace>(InPlaceDocument, cancellation))?.FieldId == fieldId)
            await LeaveAsync(cancellation);
        await WriteAsync(fieldId, series);
    }

    internal Task WriteAsync(string fieldId, ExposureSeries series) => WriteDocumentAsync(DocumentOf(fieldId), series);

    /// <summary>The fibres are about to go elsewhere: an exposure that they have had is booked, and no later one counts for them.</summary>
    /// <returns>Whether an exposure of a series was in place.</returns>
    public async Task<bool> LeaveAsync(CancellationToken cancellation)
    {
        if (await room.Store.RecallAsync<InPlace>(InPlaceDocument, cancellation) is not { FieldId: { } fieldId })
            return false;

        if (await FindAsync(fieldId, cancellation) is { } series)
            await WriteAsync(fieldId, series);
        await WriteDocumentAsync(InPlaceDocument, new InPlace(FieldId: null, 0, 0));
        return true;
    }

    /// <summary>The fibres stand for a series' next exposure, which the next outside exposure to finish will have taken.</summary>
    internal Task ArriveAsync(string fieldId, ExposureSeries series) =>
        WriteDocumentAsync(InPlaceDocument, new InPlace(fieldId, series.Next, room.Interlock.Switches.ExposuresBegun));

    private static string DocumentOf(string fieldId) => $"exposures/{fieldId}";

    private Task WriteDocumentAsync<T>(string name, T value) =>
        room.Store.WriteAsync(new DocumentWritten(name, JsonSerializer.SerializeToUtf8Bytes(value, WireJson.Options)));

    /// <param name="FieldId">Null once the fibres have left.</param>
    private sealed record InPlace(string? FieldId, int Exposure, int ExposuresBegun);
}
