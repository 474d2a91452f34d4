using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Core.Kinds;

/// <summary>
/// The mind of one installation. <see cref="RunAsync"/> is its control loop; the other members are called from requests, on other
/// threads, and throw <see cref="InputException"/> for what a user got wrong.
/// </summary>
public interface IController : IDisposable
{
    /// <summary>A handler for each of its kind's task types.</summary>
    TaskHandlers Tasks { get; }

    /// <summary>What the readers of its layout and settings had to say.</summary>
    IReadOnlyList<string> Warnings => [];

    /// <summary>Those of the warnings that are about a site.</summary>
    IReadOnlyList<SiteFinding> Findings => [];

    /// <summary>A mistake in its spec that a stored installation is only warned of, and for which a new spec is refused.</summary>
    InputException? Excused => null;

    /// <summary>Null for a kind whose robots never need watching.</summary>
    IOperatorCalls? Supervision => null;

    /// <summary>Null for a kind that has no site to edit.</summary>
    ISiteCalls? Site => null;

    /// <summary>
    /// Takes tasks from the room's board, as many at once as suits the kind. If it throws, it is run again, from nothing known.
    /// </summary>
    Task RunAsync(CancellationToken shutdown);

    /// <summary>Called once an exposure has been signalled. It completes when nothing of the installation's would spoil it.</summary>
    Task ReadyForExposureAsync() => Task.CompletedTask;

    /// <summary>Gives the simulator a fault from <see cref="KindInfo.Faults"/>; null clears them all.</summary>
    Task InjectAsync(Fault? fault, CancellationToken cancellation);
}
