using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>Plays the operator that the demo's supervised zones need: always on duty, and quick to answer.</summary>
internal sealed class DemoOperator(AttentionStore attention, AttentionActions actions)
{
    public const string Name = "simulated operator";

    private InstallationHost? onDutyAt;

    /// <summary>Is called about once a second.</summary>
    public async Task ServeAsync(InstallationHost host, CancellationToken stopping)
    {
        if (host.Controller.Supervision is not { } calls || host.Room.Tasks.Open.Count == 0)
            return;

        try
        {
            calls.SetPresence(Name, present: true);
            if (onDutyAt != host)
                await calls.SetDutyAsync(Name, onDuty: true, stopping);
            onDutyAt = host;

            var own = new AttentionFilter([host.Id], AttentionState.Open) { AssignedTo = Name };
            foreach (var request in (await attention.ListAsync(own, new PageRequest(), stopping)).Items)
                await actions.AcknowledgeAsync(new Handling(request.Id, Name));
        }
        catch (Exception error) when (error is InputException or ReplacedException or TimeoutException || Database.IsOutage(error))
        {
            // The next call tries again.
        }
    }
}
