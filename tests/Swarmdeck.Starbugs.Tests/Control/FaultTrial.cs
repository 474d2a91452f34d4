using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Simulation;

namespace Swarmdeck.Starbugs.Tests.Control;

/// <summary>
/// Field changes on one instrument, each with up to three random faults at random moments, judged by the simulator's truth.
/// </summary>
internal sealed record FaultTrial(int Faults, int Collisions, int FalselyOnTarget, int OnTarget, int Assigned, double WorstUm)
{
    public static async Task<FaultTrial> RunAsync(InstallationSpec spec, IEnumerable<Field> fields)
    {
        await using var rig = new Rig(spec);
        var random = new Random(spec.Driver.Seed);
        var ids = rig.Room.View.Newest.Scene.RobotIds;
        var faults = 0;
        var fibres = new List<FibreResult>();
        foreach (var field in fields)
        {
            for (var count = random.Next(1, 4); count > 0; count--)
            {
                var fault = SimulatedFaults.Known[random.Next(SimulatedFaults.Known.Count)];
                var robotId = fault.NeedsRobot ? ids[random.Next(ids.Count)] : null;
                var durationS = fault.NeedsRobot && random.Next(2) == 0 ? (double?)null : Math.Pow(10, -0.7 + 2 * random.NextDouble());
                rig.After(random.Next(1, 70), () =>
                {
                    faults++;
                    rig.Inject(fault.Type, robotId, durationS);
                });
            }

            fibres.AddRange((await rig.ConfigureAsync(field)).Robots);
        }

        var called = fibres.Where(fibre => fibre.Status == FibreStatus.OnTarget).ToList();
        return new FaultTrial(
            faults, (await rig.TruthAsync()).Collisions, called.Count(fibre => fibre.TrueErrorUm is not <= 4.5), called.Count,
            fibres.Count(fibre => fibre.TargetId is not null), called.Max(fibre => fibre.TrueErrorUm ?? double.PositiveInfinity));
    }
}
