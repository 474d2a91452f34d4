using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers.Building;

namespace Swarmdeck.Fleet.Control.Building;

/// <summary>Numbers the requests to doors and lifts, and sends them through the gate.</summary>
internal sealed class FixtureLink(ControlRoom room, BuildingDriver driver)
{
    private readonly DriverGate gate = new(room, driver, StatusReport.LinkAlarm);

    /// <summary>It begins at the microseconds since 1970, which is above any number from before a restart.</summary>
    private long sequence = (long)(room.Clock.UtcNow - DateTime.UnixEpoch).TotalMicroseconds;

    public string? Trouble => driver.LinkTrouble;

    /// <returns>The request's sequence; null if the gate refused it.</returns>
    public long? Send(FixtureCommand command)
    {
        sequence++;
        return gate.Post(command with { Epoch = room.Lease.Epoch, Sequence = sequence }) ? sequence : null;
    }

    public IEnumerable<FixtureAnswer> TakeAnswers()
    {
        while (driver.TryTake(out var answer))
            yield return answer;
    }
}
