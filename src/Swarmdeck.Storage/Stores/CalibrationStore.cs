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
        database.ReadAsync(async context =>
        {
            var (installationId, type, robotId, latest) = filter;
            var rows = latest
                ? await NewestAsync(context, installationId, cancellation)
                : context.Calibrations.Where(row => row.InstallationId == installationId);
            return await rows.Where(row => (type == null || row.Type == type) && (robotId == null || row.RobotId == robotId))
                .NewestFirstAsync(page, Read, cancellation);
        });

    internal Task<List<Calibration>> LatestAsync(string installationId, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
            await (await NewestAsync(context, installationId, cancellation)).Select(row => Read(row)).ToListAsync(cancellation));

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

    /// <summary>
    /// The newest row of each type for each robot. Grouping would read every version, so this hops through the index from one type and
    /// one robot to the next. Each type's run of robots ends in a null, which stands for the calibrations of no robot.
    /// </summary>
    private static async Task<IQueryable<CalibrationRow>> NewestAsync(SwarmdeckContext context, string id, CancellationToken cancellation)
    {
        var found = await context.Database.SqlQuery<long?>($"""
            WITH RECURSIVE
            types(type) AS (
                SELECT MIN("Type") FROM "Calibrations" WHERE "InstallationId" = {id}
                UNION ALL
                SELECT (SELECT MIN("Type") FROM "Calibrations" WHERE "InstallationId" = {id} AND "Type" > types.type)
                FROM types WHERE types.type IS NOT NULL),
            robots(type, robot) AS (
                SELECT types.type, (SELECT MIN("RobotId") FROM "Calibrations" WHERE "InstallationId" = {id} AND "Type" = types.type)
                FROM types WHERE types.type IS NOT NULL
                UNION ALL
                SELECT robots.type, (SELECT MIN("RobotId") FROM "Calibrations"
                    WHERE "InstallationId" = {id} AND "Type" = robots.type AND "RobotId" > robots.robot)
                FROM robots WHERE robots.robot IS NOT NULL)
            SELECT CASE WHEN robots.robot IS NULL
                THEN (SELECT "Number" FROM "Calibrations" WHERE "InstallationId" = {id} AND "Type" = robots.type AND "RobotId" IS NULL
                    ORDER BY "RobotId" DESC, "Number" DESC LIMIT 1)
                ELSE (SELECT MAX("Number") FROM "Calibrations"
                    WHERE "InstallationId" = {id} AND "Type" = robots.type AND "RobotId" = robots.robot)
                END AS "Value"
            FROM robots
            """).ToListAsync(cancellation);
        var numbers = found.OfType<long>().ToList();
        return context.Calibrations.Where(row => EF.Parameter(numbers).Contains(row.Number));
    }

    private static Calibration Read(CalibrationRow row) =>
        new(row.Type, row.RobotId, row.Version, row.Time, JsonColumn.Read<JsonElement>(row.ValuesJson));
}
