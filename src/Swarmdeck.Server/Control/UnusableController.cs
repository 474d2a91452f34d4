using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Server.Control;

/// <summary>
/// Stands in where a stored spec is no longer accepted, so that people are told, and can edit or delete the installation.
/// </summary>
internal sealed class UnusableController : IController
{
    [AlarmCode("The stored spec is no longer accepted. The robots get no command.", Until = "it is edited")]
    private const string UnusableSpecCode = "unusableSpec";

    private readonly ControlRoom room;
    private readonly string cause;

    public UnusableController(ControlRoom room, string cause)
    {
        this.room = room;
        this.cause = $"{room.Spec.Id} cannot run on this server: {cause}";
        room.View.Show([], [], [], WireJson.ToElement(new { }));
        room.View.Publish([]);
    }

    /// <summary>Every request for work is refused, with the cause.</summary>
    public TaskHandlers Tasks => throw new ConflictException(cause);

    public Task RunAsync(CancellationToken shutdown)
    {
        room.Report(InstallationState.Faulted, cause);
        room.Conditions.Present(new Alarm(Severity.Critical, UnusableSpecCode, cause,
            "Nothing is sent to its robots. Edit the installation, or delete it."));
        return Task.Delay(Timeout.Infinite, shutdown);
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => throw new ConflictException(cause);

    public void Dispose()
    {
    }
}
