using System.Text.Json;
using Swarmdeck.Arms;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>A real server and a real <c>emulate-can</c>, driven through REST.</summary>
internal sealed class CanArrayBenchmark : IBenchmark
{
    private const string Id = "sdss";
    private const double ToleranceUm = 20;

    /// <summary>The robots run this much faster than life. The camera's frames still take their real time.</summary>
    private const int TimeScale = 30;

    public string Name => "arms-can";

    public string Summary => "[FIELDS [SEED]] 500 rough robots in emulate-can with its camera: calibrateArms, then two corrections a field";

    public async Task RunAsync(string[] arguments)
    {
        var fields = (int)arguments.NumberAt(0, 100);
        var seed = (int)arguments.NumberAt(1, 1);
        using var server = await RunningServer.StartAsync();
        var start = Tool.StartInfo(
            "emulate-can", "--port", "0", "--time-scale", $"{TimeScale}", "--profile", "rough", "--seed", $"{seed}",
            "--camera", Id, "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = server.Token;
        using var emulator = new Daemon(start);
        var spec = SpecFor(JsonElement.Parse(await emulator.LineWithAsync("gateways")));
        await server.CreateAsync(spec);

        var swept = await FinishAsync<ArmSweepResult>(server, ArmTasks.CalibrateArms.Body(new()));
        var fits = swept.Robots.Select(robot => robot.Calibration).OfType<ArmCalibration>().ToList();
        var measured = fits.SelectMany(fit => fit.ScienceFibres ?? []).Select(fibre => fibre.UncertaintyUm).ToList();
        Console.WriteLine($"{fits.Count} robots calibrated, with a median scatter of {fits.Select(fit => fit.RmsUm.Value).Median():F1} µm, "
            + $"and {measured.Count} science fibres to {measured.Median():F1} µm");

        var plate = new ArmInstrument(spec).Spec;
        var results = new List<FieldResult>();
        for (var number = 1; number <= fields; number++)
        {
            var targets = GeneratedSky.Field("", "", 150, 30, plate, 2000, 0, 1000 * seed + number).Targets;
            var rows = targets.Select((target, row) => FormattableString.Invariant(
                $"{target.Id},{target.RaDeg},{target.DecDeg},{target.Priority},{(row % 3 == 0 ? "APOGEE" : "BOSS")}\n"));
            var table = new StringContent($"id,ra,dec,priority,fibre_type\n{string.Concat(rows)}");
            var field = await server.PostAsync<Field>($"fields?name={number}&ra=150&dec=30", table);
            results.Add(await FinishAsync<FieldResult>(server, FibreTasks.ConfigureField.Body(new() { FieldId = field.Id })));
            Console.Error.WriteLine($"Field {number}: {PercentWithin(results[^1].Robots):F1}%");
        }

        Report(results);
    }

    /// <summary>The lead is in the robots' time, and must cover the replies to the start in the wall's.</summary>
    private static InstallationSpec SpecFor(JsonElement emulated)
    {
        var can = emulated.GetProperty("can").As<ArmCanSettings>() with { ReplyTimeoutS = 20, SettleS = 0, LeadS = 10 };
        return new InstallationSpec
        {
            Id = Id,
            Kind = "arms",
            Driver = new DriverSpec { Type = "can" },
            Settings = WireJson.ToElement(new { can, corrections = 2 }),
        };
    }

    private static async Task<T> FinishAsync<T>(RunningServer server, object request)
    {
        var task = await server.SubmitAsync(Id, request);
        while (!task.Finished)
            task = await server.GetAsync<TaskInfo>($"tasks/{task.Id}?waitS=30");
        return task.State == TaskState.Succeeded ? task.Result.Value.As<T>() : throw new InvalidOperationException(task.Detail);
    }

    private static void Report(List<FieldResult> results)
    {
        var fibres = results.SelectMany(result => result.Robots).Where(fibre => fibre.TargetId is not null).ToList();
        Console.WriteLine($"{results.Count} fields, {fibres.Count} fibres: {PercentWithin(fibres):F2}% truly within {ToleranceUm} µm, "
            + $"{results.Min(result => PercentWithin(result.Robots)):F1}% in the worst field, "
            + $"median error {fibres.Select(fibre => fibre.TrueErrorUm.Value).Median():F1} µm");
        Console.WriteLine($"{100.0 * results.Sum(result => result.OnTarget) / fibres.Count:F2}% called on target, "
            + $"{fibres.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: > ToleranceUm })} of them wrongly");
        Console.WriteLine($"{results.Sum(result => result.Collisions)} collisions");
        foreach (var warning in results.SelectMany(result => result.Warnings).Distinct())
            Console.WriteLine(warning);
    }

    private static double PercentWithin(IReadOnlyList<FibreResult> fibres) =>
        100.0 * fibres.Count(fibre => fibre.TrueErrorUm <= ToleranceUm) / fibres.Count(fibre => fibre.TargetId is not null);
}
