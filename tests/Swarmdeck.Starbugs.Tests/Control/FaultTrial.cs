using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Simulation;

namespace Swarmdeck.Starbugs.Tests.Control;

/// <summary>
/// Field changes on one instrument, judged by the simulator's truth. Each may have up to three random faults at random moments.
/// </summary>
/// <param name="SoundDisabled">Bugs that were taken out of service though no fault was ever given to them.</param>
internal sealed record FaultTrial(
    int Fields, int Faults, int Collisions, int Tangles, int FalselyOnTarget, int OnTarget, int Assigned, int SoundDisabled, double WorstUm,
    double TotalS, string Alarms)
{
    /// <summary>
    /// A field that has taken this many frames will never end, as when a fault of the whole instrument keeps coming back.
    /// </summary>
    private const int MostFramesOfField = 3000;

    public static async Task<FaultTrial> RunAsync(
        InstallationSpec spec, IEnumerable<Field> fields, bool withFaults = true, Roughness roughness = null)
    {
        await using var rig = new Rig(spec, roughness: roughness);
        var random = new Random(spec.Driver.Seed);
        var ids = rig.Room.View.Newest.Scene.RobotIds;
        var faultyIds = new List<string>();
        var results = new List<FieldResult>();
        foreach (var field in fields)
        {
            for (var count = withFaults ? random.Next(1, 4) : 0; count > 0; count--)
            {
                var fault = SimulatedFaults.Known[random.Next(SimulatedFaults.Known.Count)];
                var robotId = fault.NeedsRobot ? ids[random.Next(ids.Count)] : null;
                var durationS = fault.NeedsRobot && random.Next(2) == 0 ? (double?)null : Math.Pow(10, -0.7 + 2 * random.NextDouble());
                rig.After(random.Next(1, ids.Count + 33), () =>
                {
                    faultyIds.Add(robotId);
                    rig.Inject(fault.Type, robotId, durationS);
                });
            }

            if (await UnlessEndlessAsync(rig, field) is not { } result)
                break;
            results.Add(result);
        }

        var truth = await rig.TruthAsync();
        var fibres = results.SelectMany(result => result.Robots).ToList();
        var called = fibres.FindAll(fibre => fibre.Status == FibreStatus.OnTarget);
        return new FaultTrial(
            results.Count, faultyIds.Count, truth.Collisions, truth.Tangles.Value,
            FalselyOnTarget: called.Count(fibre => fibre.TrueErrorUm is not <= 4.5), called.Count,
            Assigned: fibres.Count(fibre => fibre.TargetId is not null),
            SoundDisabled: rig.Room.Interlock.Switches.Disabled.Keys.Except(faultyIds).Count(),
            WorstUm: called.Select(fibre => fibre.TrueErrorUm ?? double.PositiveInfinity).DefaultIfEmpty().Max(),
            TotalS: results.Sum(result => result.DurationS),
            Alarms: string.Join(", ", rig.Alarms.Select(alarm => alarm.Code).Distinct()));
    }

    /// <summary>Null if the field does not end.</summary>
    private static async Task<FieldResult> UnlessEndlessAsync(Rig rig, Field field)
    {
        var endless = new TaskCompletionSource<FieldResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        var frames = 0;
        rig.BeforeReading = () =>
        {
            if (++frames == MostFramesOfField)
                endless.SetResult(null);
        };
        return await await Task.WhenAny(rig.ConfigureAsync(field), endless.Task);
    }
}
