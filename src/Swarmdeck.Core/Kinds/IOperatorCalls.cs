using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Kinds;

/// <summary>How operators reach a controller whose robots need watching. Any thread may call it.</summary>
public interface IOperatorCalls
{
    Task<SupervisionBoard> DescribeAsync(CancellationToken cancellation);

    /// <summary>Completes when the change is stored. Going off duty lets go of the person's robot.</summary>
    Task SetDutyAsync(string person, bool onDuty, CancellationToken cancellation);

    /// <summary>Renews a short lease that says that the person is at their screen, or ends it early. It is never stored.</summary>
    void SetPresence(string person, bool present);

    /// <summary>
    /// Stops the robot that the person watches or was asked to, and passes its request on. Completes when that is stored.
    /// </summary>
    Task LetGoAsync(string person, string robotId, CancellationToken cancellation);
}
