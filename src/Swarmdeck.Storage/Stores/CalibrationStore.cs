using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>Which calibrations are wanted; a null matches all.</summary>
/// <param name="Latest">Only the newest version of each type for each robot.</param>
public sealed record CalibrationFilter(string InstallationId, string? Type = null, string? RobotId = null, bool Latest = false);

public sealed class CalibrationStore(Database database)
{
    public Task<Page<Calibration>> ListAsync(CalibrationFilter filter, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => Matching(context, filter).NewestFirstAsync(page, Read, cancellation));

    internal Task<List<Calibration>> LatestAsync(string installationId, CancellationToken cancellation) => database.ReadAsync(context =>
        Matching(context, new CalibrationFilter(installationId, Latest: true)).Select(row => Read(row)).ToListAsync(cancellation));

    internal Task AddAsync(string installationId, IEnumerable<Calibration> calibrations) => database.AddAsync(
        [.. calibrations.Select(calibration => new CalibrationRow
        {
            InstallationId = installationId,
            Type = calibration.Type,
            RobotId = calibration.RobotId,
            Version = calibration.Version,
            Time = calibration.Time,
            ValuesJson = JsonColumn.Write(calibration.Values),
        })]);

    private static IQueryable<CalibrationRow> Matching(SwarmdeckContext context, CalibrationFilter filter)
    {
        var (installationId, type, robotId, latest) = filter;
        var rows = context.Calibrations
            .Where(row =>
                row.InstallationId == installationId && (type == null || row.Type == type) && (robotId == null || row.RobotId == robotId));
        var newest = rows.GroupBy(row => new { row.Type, row.RobotId }).Select(versions => versions.Max(row => row.Number));
        return latest ? context.Calibrations.Where(row => newest.Contains(row.Number)) : rows;
    }

    private static Calibration Read(CalibrationRow row) =>
        new(row.Type, row.RobotId, row.Version, row.Time, JsonColumn.Read<JsonElement>(row.ValuesJson));
}
