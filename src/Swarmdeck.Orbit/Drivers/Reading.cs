using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Drivers;

/// <summary>All that the collector senses at one instant.</summary>
/// <param name="TimeS">The world's clock, on which the orbits are given.</param>
/// <param name="Objects">Those within the sensor's range.</param>
/// <param name="Aboard">The ids of the cargo.</param>
/// <param name="Delivered">How many targets have ever been released at the drop point.</param>
internal sealed record Reading(
    [property: JsonRequired] double TimeS,
    [property: JsonRequired] IReadOnlyList<BeaconRange> Ranges,
    [property: JsonRequired] IReadOnlyList<Sighting> Objects,
    [property: JsonRequired] IReadOnlyList<string> Aboard,
    [property: JsonRequired] int Delivered)
{
    /// <summary>Each is looked at in every control period, so this bounds the work that an adapter can cause.</summary>
    private const int MostObjectsAndRanges = 10_000;

    /// <summary>What is wrong with a reading that came as JSON, where a null or a number too large to hold passes as any type.</summary>
    public string? FirstFlaw()
    {
        if (Ranges is null || Objects is null || Aboard is null)
            return "ranges, objects and aboard must be lists.";
        if (Objects.Count + Ranges.Count > MostObjectsAndRanges)
            return $"The number of objects and ranges must be from 0 to {MostObjectsAndRanges}, not {Objects.Count + Ranges.Count}.";
        if (!double.IsFinite(TimeS) || !Ranges.All(range => double.IsFinite(range.RangeM)))
            return "timeS and each rangeM must be numbers.";
        if (Aboard.Any(id => id is null))
            return "aboard must hold only ids.";

        var ids = new HashSet<string>();
        foreach (var (index, one) in Objects.Index())
        {
            if (one is not { Id: not null, Orbit: not null } || !double.IsFinite(one.RangeM))
                return $"objects[{index}] must have an id, an orbit and a rangeM.";
            if (!ids.Add(one.Id))
                return $"objects[{index}].id '{one.Id}' is used a second time.";
        }

        return null;
    }
}

/// <summary>A beacon's known place, and the measured distance to it.</summary>
internal readonly record struct BeaconRange([property: JsonRequired] Vec3 BeaconM, [property: JsonRequired] double RangeM);

/// <summary>A target or an obstacle as the collector sees it.</summary>
/// <param name="RangeM">From the collector, which is known even while its position is not.</param>
internal sealed record Sighting(
    [property: JsonRequired, Length(1, 64)] string Id,
    [property: JsonRequired] bool Obstacle,
    [property: JsonRequired] LinearOrbit Orbit,
    [property: JsonRequired] double RangeM);
