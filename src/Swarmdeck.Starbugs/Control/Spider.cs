using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Puts the bugs on the plate, takes them off, and guards the vacuum that holds them there.</summary>
internal sealed class Spider(ControlRoom room, Plate plate, DriverGate gate)
{
    /// <summary>An assumption, for the clock of a simulator; a real adapter answers when its spider is done.</summary>
    private const double TravelS = 2;

    public static Gauge Vacuum { get; } = new(new("vacuumKpa", "Vacuum", "kPa") { Headline = true });

    public double? VacuumKpa { get; private set; }

    public bool VacuumHolds => VacuumKpa >= Settings.LeastVacuumKpa;

    private StarbugSettings Settings => plate.Instrument.Settings;

    /// <summary>Takes in each reading. A failing vacuum retracts the bugs at once, whatever else is going on.</summary>
    public async ValueTask WatchAsync(Reading reading)
    {
        VacuumKpa = reading.VacuumKpa;
        room.Readings.Note(Vacuum, reading.VacuumKpa);
        plate.HasReading = true;
        if (!VacuumHolds && reading.Deployed)
            await gate.SendAsync(new Retract(), CancellationToken.None);
        NoteDeployment(reading.Deployed && VacuumHolds);

        // An operator who has stowed the bugs may well turn the pump off.
        if (!VacuumHolds && !plate.Stowed)
            throw new InstallationFaultException(Alarms.VacuumLoss(reading.VacuumKpa));
    }

    public async Task DeployAsync(CancellationToken cancellation)
    {
        plate.Stowed = false;
        if (!(VacuumKpa >= (Settings.DeployVacuumKpa ?? Settings.LeastVacuumKpa)))
            throw new InstallationFaultException(Alarms.VacuumLoss(VacuumKpa ?? 0));
        await gate.SendAsync(new Deploy(), cancellation);
        plate.Deployed = true;
        foreach (var bug in plate.Bugs)
        {
            bug.Pose = new BugPose(bug.Home.HomeMm, 0);
            bug.Moved(expected: null);
        }

        plate.SetGoals(null, null);
        await room.Clock.TickAsync(TravelS, cancellation);
    }

    public async Task RetractAsync(CancellationToken cancellation)
    {
        await gate.SendAsync(new Retract(), cancellation);
        NoteDeployment(deployed: false);
        await room.Clock.TickAsync(TravelS, cancellation);
    }

    /// <summary>Bugs that have been lifted are in no field, and have no place on the plate.</summary>
    private void NoteDeployment(bool deployed)
    {
        var lifted = !deployed && (plate.Deployed || plate.FieldId is not null);
        plate.Deployed = deployed;
        if (!lifted)
            return;
        foreach (var bug in plate.Bugs)
            bug.Pose = null;
        plate.SetGoals(null, null);
    }
}
