using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// Finds stored fields, and projects them onto one instrument's plate. It reads the store, so the loop never awaits it directly.
/// </summary>
public sealed class FieldLoader(ControlRoom room, FocalPlaneSpec spec)
{
    /// <exception cref="InputException">There is no such field.</exception>
    public async Task<Field> FindAsync(string id, CancellationToken cancellation)
    {
        // Ids in a list or an amendment have no declared limit of their own.
        Require.Text(id, FibreLimits.LongestFieldId, "fieldId");
        return await room.Store.FindFieldAsync(id, cancellation) ?? throw new InputException($"There is no field '{id}'.");
    }

    /// <summary>With no time, a simulated installation projects gnomonically and a real one uses the present.</summary>
    internal async Task<PlacedField> PlaceAsync(string id, DateTime? time, double? exposureS, CancellationToken cancellation)
    {
        var field = await FindAsync(id, cancellation);
        return PlacedField.Of(field, spec, time ?? DefaultTime(), exposureS ?? 0);
    }

    internal DateTime? DefaultTime() => room.Simulated ? null : room.Clock.UtcNow;
}
