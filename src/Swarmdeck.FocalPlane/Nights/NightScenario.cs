using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>
/// A night of generated fields near the meridian, in closed loop. While it runs, one field is skipped, the weather closes in during an
/// exposure, and a target of opportunity is inserted, which is one of the fields counted.
/// </summary>
public sealed class NightScenario(IFibreKind kind, string defaultPreset) : IScenario
{
    private const double PauseS = 1800;
    private static readonly DateTime Dusk = new(2027, 5, 1, 9, 0, 0, DateTimeKind.Utc);

    public string Name => $"{kind.Info.Name}-night";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var night = settings is { } given ? StrictJson.Read<Settings>(given) : new Settings();
        Require.InRange(night.Fields, 5, FieldLimits.MostFields, "fields");
        Require.InRange(night.TargetsPerRobot, 0.1, 100, "targetsPerRobot");
        FieldLimits.CheckExposure(night.ExposureS, "exposureS");
        var spec = new InstallationSpec
        {
            Id = "scenario",
            Kind = kind.Info.Name,
            Preset = night.Preset ?? defaultPreset,
            Driver = new DriverSpec { Seed = seed, Metrology = night.Metrology },
        };

        await using var rehearsal = new Rehearsal(kind, spec);
        var fields = Generate(night, kind.Describe(spec).Spec, rehearsal.Room.View.Newest.Scene.RobotIds.Count, seed);
        fields.ForEach(rehearsal.Store.Add);
        var skip = night.Fields / 5;
        var storm = night.Fields / 2;
        var alert = 4 * night.Fields / 5;
        var entries = fields.Where((_, index) => index != alert).Select(field => new { fieldId = field.Id, night.ExposureS });
        var task = await rehearsal.SubmitAsync(new { type = "night", fields = entries, startTime = Dusk, method });

        // Each amendment is made as the exposure of a field begins, on the loop's own thread, so that a seed always gives the same night.
        var amendments = new Dictionary<string, NightAmendment>
        {
            [$"Exposing: {fields[skip - 1].Name}"] = new(NightAction.Skip) { EntryId = $"{skip + 1}" },
            [$"Exposing: {fields[storm].Name}"] = new(NightAction.Pause) { DurationS = PauseS },
            [$"Exposing: {fields[alert - 1].Name}"] = new(NightAction.Insert) { FieldId = fields[alert].Id, ExposureS = night.ExposureS },
        };
        rehearsal.Store.Written += change =>
        {
            if (change is not TaskChanged { Task.Detail: { } detail })
                return;
            if (detail.StartsWith("Done", StringComparison.Ordinal) || detail.StartsWith("Paused", StringComparison.Ordinal))
                progress.Report(detail);
            if (!amendments.Remove(detail, out var amendment))
                return;
            var amending = rehearsal.Controller.AmendAsync(task.Info, WireJson.ToElement(amendment), cancellation);
            task.AmendAsync(amending.GetAwaiter().GetResult());
        };

        var ended = await rehearsal.FinishAsync(task, cancellation);
        return Outcome(ended.Result?.As<NightReport>() ?? new NightReport(), ended.State == TaskState.Succeeded, night.Fields - 1);
    }

    private static List<Field> Generate(Settings night, FocalPlaneSpec plane, int robots, int seed)
    {
        var random = new Random(seed);
        var site = plane.Telescope.Site;
        return [.. Enumerable.Range(0, night.Fields).Select(index =>
        {
            var meridianDeg = Sidereal.LocalDeg(Dusk.AddSeconds(PauseS / 2 + index * (night.ExposureS + 60)), site.LongitudeDeg);
            var raDeg = (meridianDeg + 345 + 30 * random.NextDouble()) % 360;
            var decDeg = site.LatitudeDeg - 20 + 40 * random.NextDouble();
            return GeneratedSky.Field($"field-{index + 1}", $"Field {index + 1}", raDeg, Math.Clamp(decDeg, -89, 89), plane,
                (int)(night.TargetsPerRobot * robots), guideStars: 60, random.Next());
        })];
    }

    private static ScenarioOutcome Outcome(NightReport report, bool finished, int wanted)
    {
        var collisions = report.Fields.Sum(field => field.Collisions ?? 0);
        var metrics = new Dictionary<string, double>
        {
            ["fields"] = report.FieldsDone,
            ["meanReconfigurationS"] = Math.Round(report.MeanReconfigurationS, 2),
            ["onTargetPercent"] = Math.Round(100.0 * report.FibresOnTarget / Math.Max(1, report.FibresAssigned), 3),
            ["collisions"] = collisions,
            ["fieldsSkipped"] = report.FieldsSkipped,
            ["fibresAssigned"] = report.FibresAssigned,
            ["durationS"] = report.DurationS,
            ["lostS"] = report.LostS.Values.Sum(),
        };
        return new ScenarioOutcome(metrics, finished && collisions == 0 && report.FieldsDone == wanted);
    }

    /// <summary>The keys of a scenario file.</summary>
    private sealed record Settings
    {
        public string? Preset { get; init; }

        public int Fields { get; init; } = 30;

        public double ExposureS { get; init; } = 900;

        public double TargetsPerRobot { get; init; } = 4;

        public string? Metrology { get; init; }
    }
}
