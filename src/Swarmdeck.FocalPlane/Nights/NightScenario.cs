using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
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
    private const int GuideStars = 60;

    // A field lies within this of the meridian when its turn comes, and within this of the site's latitude.
    private const double MostHourAngleDeg = 15;
    private const double MostFromZenithDeg = 20;

    /// <summary>Nightfall at Siding Spring. Another site waits for its own.</summary>
    private static readonly DateTime Earliest = new(2027, 5, 1, 9, 0, 0, DateTimeKind.Utc);

    public string Name => $"{kind.Info.Name}-night";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var night = settings is { } given ? StrictJson.Read<Settings>(given) : new Settings();
        var spec = new InstallationSpec
        {
            Id = "scenario",
            Kind = kind.Info.Name,
            Preset = night.Preset ?? defaultPreset,
            Driver = new DriverSpec { Seed = seed, Metrology = night.Metrology, Profile = night.Profile },
        };

        await using var rehearsal = new Rehearsal(kind, spec);
        var plane = kind.Describe(spec).Spec;
        var dusk = DuskFor(night, plane.Telescope.Site);
        var fields = Generate(night, plane, dusk ?? Earliest, rehearsal.Room.View.Newest.Scene.RobotIds.Count, seed);
        fields.ForEach(rehearsal.Store.Add);

        var opportunity = 4 * night.Fields / 5;
        var scheduled = fields.Where((_, index) => index != opportunity);
        var task = await rehearsal.SubmitAsync(FibreTasks.Night.Body(new NightSchedule
        {
            Fields = [.. scheduled.Select(field => new NightEntry { FieldId = field.Id, ExposureS = night.ExposureS })],
            StartTime = dusk,
            Method = method,
        }));

        // Each amendment is made on the loop's own thread, so that a seed always gives the same night.
        var amendments = AmendmentsByCue(night, fields, opportunity);
        rehearsal.Store.Written += change =>
        {
            if (change is not TaskChanged { Task.Detail: { } detail })
                return;
            if (detail.StartsWith("Done", StringComparison.Ordinal) || detail.StartsWith("Paused", StringComparison.Ordinal))
                progress.Report(detail);
            if (amendments.Remove(detail, out var amendment))
                Amend(rehearsal, task, amendment);
        };

        var ended = await rehearsal.FinishAsync(task, cancellation);
        return Outcome(FibreTasks.Night.ResultOf(ended) ?? new NightReport(), ended.State == TaskState.Succeeded, night.Fields - 1);
    }

    /// <summary>The cue for each is the task's detail as some field's exposure begins.</summary>
    private static Dictionary<string, NightAmendment> AmendmentsByCue(Settings night, List<Field> fields, int opportunity)
    {
        var skipped = night.Fields / 5;
        var clouded = night.Fields / 2;
        return new()
        {
            [Exposing(skipped - 1)] = new(NightAction.Skip) { EntryId = $"{skipped + 1}" },
            [Exposing(clouded)] = new(NightAction.Pause) { DurationS = PauseS },
            [Exposing(opportunity - 1)] = new(NightAction.Insert) { FieldId = fields[opportunity].Id, ExposureS = night.ExposureS },
        };

        string Exposing(int field) => $"Exposing: {fields[field].Name}";
    }

    /// <summary>A rehearsal's store answers at once, so this never blocks.</summary>
    private static void Amend(Rehearsal rehearsal, OpenTask task, NightAmendment amendment)
    {
        var amending = rehearsal.Controller.Tasks.AmendAsync(task.Info, WireJson.ToElement(amendment), CancellationToken.None);
        _ = task.AmendAsync(amending.GetAwaiter().GetResult());
    }

    /// <summary>
    /// The first moment from which it is dark for long enough. Null if no night is, and the fields are then projected plainly.
    /// </summary>
    private static DateTime? DuskFor(Settings night, TelescopeSite site)
    {
        const double StepS = 600;
        var steps = (int)Math.Ceiling((PauseS + night.Fields * (night.ExposureS + 2 * NightRun.LeadS)) / StepS);
        return Enumerable.Range(0, (int)(TimeSpan.SecondsPerDay / StepS))
            .Select(step => Earliest.AddSeconds(step * StepS))
            .Where(start => Enumerable.Range(0, steps + 1).All(step => IsDark(start.AddSeconds(step * StepS))))
            .Cast<DateTime?>()
            .FirstOrDefault();

        bool IsDark(DateTime time) => new SunAndMoon(time, site).SunAltitudeDeg < site.MaxSunAltitudeDeg;
    }

    private static List<Field> Generate(Settings night, FocalPlaneSpec plane, DateTime dusk, int robots, int seed)
    {
        var random = new Random(seed);
        var site = plane.Telescope.Site;
        var galaxies = (int)(night.TargetsPerRobot * robots);
        var fields = new List<Field>();
        for (var index = 0; index < night.Fields; index++)
        {
            // Half of the fields come after the pause, so half of it is allowed for in all.
            var turn = dusk.AddSeconds(PauseS / 2 + index * (night.ExposureS + NightRun.LeadS));
            var meridianDeg = Sidereal.LocalDeg(turn, site.LongitudeDeg);
            var raDeg = (meridianDeg + (360 - MostHourAngleDeg) + 2 * MostHourAngleDeg * random.NextDouble()) % 360;
            var decDeg = Math.Clamp(site.LatitudeDeg - MostFromZenithDeg + 2 * MostFromZenithDeg * random.NextDouble(), -89, 89);
            var number = index + 1;
            fields.Add(GeneratedSky.Field($"field-{number}", $"Field {number}", raDeg, decDeg, plane, galaxies, GuideStars, random.Next()));
        }

        return fields;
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

        /// <summary>With fewer than five, the three amendments would not each have a field.</summary>
        [Range(5, FibreLimits.MostFields)]
        public int Fields { get; init; } = 30;

        [Range(0, FibreLimits.LongestExposureS)]
        public double ExposureS { get; init; } = 900;

        [Range(0.1, 100)]
        public double TargetsPerRobot { get; init; } = 4;

        public string? Metrology { get; init; }

        [AllowedValues(DriverSpec.Ideal, DriverSpec.Rough)]
        public string? Profile { get; init; }
    }
}
