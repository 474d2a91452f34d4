using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Storing;

/// <summary>An installation's newest calibrations, and the way to store the next version of one. For the control loop's thread.</summary>
public sealed class CalibrationLog(ControlRoom room)
{
    private readonly Dictionary<(string Type, string? RobotId), Calibration> latest = [];

    public async Task LoadAsync(CancellationToken cancellation)
    {
        foreach (var calibration in await room.Store.LatestCalibrationsAsync(cancellation))
            latest[(calibration.Type, calibration.RobotId)] = calibration;
    }

    public T? Latest<T>(string type, string? robotId = null)
        where T : class => latest.GetValueOrDefault((type, robotId))?.Values.As<T>();

    public void Add<T>(string type, T values) => AddAll(type, [((string?)null, values)]);

    /// <summary>Stores a new version for each of some robots, in one write.</summary>
    public void AddAll<T>(string type, IEnumerable<(string? RobotId, T Values)> made)
    {
        var versions = new List<Calibration>();
        foreach (var (robotId, values) in made)
        {
            var version = (latest.GetValueOrDefault((type, robotId))?.Version ?? 0) + 1;
            var calibration = new Calibration(type, robotId, version, room.Clock.UtcNow, WireJson.ToElement(values));
            latest[(type, robotId)] = calibration;
            versions.Add(calibration);
        }

        if (versions.Count > 0)
            _ = room.Store.WriteAsync(new CalibrationsMade(versions));
    }
}
