using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Brings operators' calls to the control loop's thread. Presence alone does not wait for a turn.</summary>
internal sealed class OperatorCalls(FleetState fleet, Supervising supervising) : IOperatorCalls
{
    public Task<SupervisionBoard> DescribeAsync(CancellationToken cancellation) =>
        fleet.AskAsync(() => new Timeline(fleet, supervising).Draw(), cancellation);

    public Task SetDutyAsync(string person, bool onDuty, CancellationToken cancellation) =>
        fleet.AskAsync(() => supervising.SetDutyAsync(person, onDuty), cancellation).Unwrap();

    public void SetPresence(string person, bool present) => supervising.Duty.SetPresence(person, present);

    public Task LetGoAsync(string person, string robotId, CancellationToken cancellation) =>
        fleet.AskAsync(() => supervising.LetGoAsync(person, robotId), cancellation).Unwrap();
}
