using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>The parts of one kind's instrument, as its <see cref="FibreController"/> brings them up and down.</summary>
public interface IFibreSubsystems
{
    DriverGate Gate { get; }

    LoopWaiter Waiter { get; }

    ServiceRoster Roster { get; }

    CameraSetup Camera { get; }

    /// <summary>Reads what was stored, in place of anything held in memory.</summary>
    Task RecallAsync(CancellationToken cancellation);

    /// <summary>Brings the instrument up from nothing known.</summary>
    /// <exception cref="InstallationFaultException">Something that it needs is at fault.</exception>
    Task StartUpAsync(CancellationToken cancellation);

    /// <summary>Stops all motion, and doubts what it knew.</summary>
    Task HaltAsync();

    /// <summary>Halts after a fault, and shows which subsystem has it.</summary>
    Task MakeSafeAsync(Alarm fault);

    Task ShutDownAsync();

    /// <inheritdoc cref="Core.Kinds.IController.ReadyForExposureAsync"/>
    Task ReadyForExposureAsync() => Task.CompletedTask;
}
