using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.Orbit.Files;

public static class ItineraryFile
{
    /// <summary>One row for each visit, with the leg that leads to it.</summary>
    public static void WriteCsv(Itinerary itinerary, Stream stream)
    {
        using var csv = new CsvWriter(stream);
        csv.WriteRow("visit", "norad_id", "name", "arrival_utc", "departure_utc", "altitude_km", "inclination_deg", "node_deg",
            "drift_altitude_km", "drift_inclination_deg", "departure_m_s", "arrival_m_s", "approach_m_s", "delta_v_m_s",
            "close_passes", "nearest_km", "mission");
        foreach (var (index, visit) in itinerary.Visits.Index())
        {
            var (id, name, arrival, departure, orbit, leg) = visit;
            csv.WriteRow(index + 1, id, name, arrival, departure, orbit.AltitudeKm, orbit.InclinationDeg, orbit.NodeDeg,
                leg?.Drift.AltitudeKm, leg?.Drift.InclinationDeg, leg?.DepartureMPerS, leg?.ArrivalMPerS, leg?.ApproachMPerS,
                leg?.DeltaVMPerS, leg?.ClosePasses.Count, leg?.ClosePasses.Min(pass => (double?)pass.MissKm), visit.Mission);
        }
    }
}
