using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// Finds stored fields, and projects them onto one instrument's plate. It reads the store, so the loop never awaits it directly.
/// </summary>
public sealed class FieldLoader(ControlRoom room, FocalPlaneSpec spec)
{
    public SeriesBook Series { get; } = new(room);

    /// <exception cref="InputException">There is no such field.</exception>
    public async Task<Field> FindAsync(string id, CancellationToken cancellation)
    {
        // Ids in a list or an amendment have no declared limit of their own.
        Require.Text(id, FibreLimits.LongestFieldId, "fieldId");
        return await room.Store.FindFieldAsync(id, cancellation) ?? throw new InputException($"There is no field '{id}'.");
    }

    /// <summary>With no time, a simulated installation projects gnomonically and a real one uses the present.</summary>
    internal async Task<PlacedField> PlaceAsync(string id, Placing placing, CancellationToken cancellation)
    {
        var field = await FindAsync(id, cancellation);
        var series = await Series.FindAsync(id, cancellation);
        var placed = PlacedField.Of(field, SpecUnder(placing.Weather), placing.Time ?? DefaultTime(), placing.ExposureS ?? 0);
        if (placing.Weather is not null && placed.Time is null)
            placed = placed with { Warnings = [.. placed.Warnings, "The weather is not used: without a time there is no refraction."] };
        return placed with { Series = series?.After(placing.ExposuresAhead) };
    }

    internal ExposureVerdict VerdictOn(Field field, DateTime start, double exposureS, WeatherReport? weather) => ObservingCheck.Of(
        new Exposure(field.RaDeg, field.DecDeg, start, exposureS), SpecUnder(weather).Telescope, spec.PlateRadiusMm, spec.ToleranceUm);

    internal DateTime? DefaultTime() => room.Simulated ? null : room.Clock.UtcNow;

    private FocalPlaneSpec SpecUnder(WeatherReport? weather) => spec with { Telescope = spec.Telescope.Under(weather) };
}

/// <summary>The exposure that a field is to be placed for.</summary>
/// <param name="Time">When it begins.</param>
internal sealed record Placing(DateTime? Time, double? ExposureS = null, WeatherReport? Weather = null)
{
    /// <summary>For planning ahead: how many exposures of the same field will be finished before this one.</summary>
    public int ExposuresAhead { get; init; }
}
