using System.Globalization;
using Swarmdeck.Arms;
using Swarmdeck.Arms.Tests.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Benchmarks;

internal sealed class CanArrayBenchmark : IBenchmark
{
    private const double ToleranceUm = 20;

    public string Name => "arms-can";

    public string Summary => "[FIELDS [SEED]] 500 rough robots over CAN with a camera: calibrateArms, then fields with two corrections";

    public async Task RunAsync(string[] arguments)
    {
        var fields = int.Parse(arguments.FirstOrDefault("100"), CultureInfo.InvariantCulture);
        var seed = int.Parse(arguments.ElementAtOrDefault(1) ?? "1", CultureInfo.InvariantCulture);
        await using var bench = new CanBench(new() { Profile = DriverSpec.Rough, Metrology = "spots", Seed = seed }, corrections: 2);
        await bench.ConnectCameraAsync();

        var swept = await bench.RunAsync<ArmSweepResult>(ArmTasks.CalibrateArms.Body(new()));
        var fits = swept.Robots.Select(robot => robot.Calibration).OfType<ArmCalibration>().ToList();
        Console.WriteLine($"{fits.Count} robots calibrated, with a median scatter of {fits.Select(fit => fit.RmsUm.Value).Median():F1} µm");

        var spec = new ArmInstrument(bench.Spec).Spec;
        var results = new List<FieldResult>();
        for (var number = 1; number <= fields; number++)
        {
            bench.Rehearsal.Store.Add(GeneratedSky.Field($"{number}", $"{number}", 150, 30, spec, 2000, 0, 1000 * seed + number));
            results.Add(await bench.RunAsync<FieldResult>(FibreTasks.ConfigureField.Body(new() { FieldId = $"{number}" })));
            Console.Error.WriteLine($"Field {number}: {PercentWithin(results[^1].Robots):F1}%");
        }

        var fibres = results.SelectMany(result => result.Robots).Where(fibre => fibre.TargetId is not null).ToList();
        var alarms = bench.Rehearsal.Store.All<AttentionRaised>().CountBy(raised => raised.Alarm.Code);
        Console.WriteLine($"{fields} fields, {fibres.Count} fibres: {PercentWithin(fibres):F2}% truly within {ToleranceUm} µm, "
            + $"{results.Min(result => PercentWithin(result.Robots)):F1}% in the worst field, "
            + $"median error {fibres.Select(fibre => fibre.TrueErrorUm.Value).Median():F1} µm");
        Console.WriteLine($"{100.0 * results.Sum(result => result.OnTarget) / fibres.Count:F2}% called on target, "
            + $"{fibres.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: > ToleranceUm })} of them wrongly");
        Console.WriteLine($"{results.Sum(result => result.Collisions)} collisions; alarms: {string.Join(", ", alarms)}");
    }

    private static double PercentWithin(IReadOnlyList<FibreResult> fibres) =>
        100.0 * fibres.Count(fibre => fibre.TrueErrorUm <= ToleranceUm) / fibres.Count(fibre => fibre.TargetId is not null);
}
