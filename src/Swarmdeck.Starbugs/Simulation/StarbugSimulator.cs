using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;
using static Swarmdeck.Starbugs.Simulation.SimulatedFaults;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>A simulated instrument: electronics, spider, vacuum and camera around a <see cref="PlateWorld"/>.</summary>
internal sealed class StarbugSimulator : Driver
{
    // Assumptions: what the pump gives, and the least that holds a bug on the plate.
    private const double FullVacuumKpa = 60;
    private const double HoldingVacuumKpa = 20;

    /// <summary>What is left of the vacuum after each reading, once it leaks: the bugs hold on for about three seconds.</summary>
    private const double LeakRemainder = 0.91;

    private const double TiltDeg = 12;

    /// <summary>Each bug would lean this much further round than the one before it, so that faults try many directions.</summary>
    private const double TiltBearingStepDeg = 47;

    private const int CalibrationViews = 25;

    private readonly StarbugInstrument instrument;
    private readonly Dictionary<string, int> indexOf;
    private readonly ActiveFaults faults = new();

    // Made at first use, as a controller that is only tried out must touch no file and fill no frame buffer.
    private readonly Lazy<PlateWorld> world;
    private readonly Lazy<SimulatedMetrology> metrology;

    private readonly List<Vec2> lightsMm = [];
    private readonly bool[] lit;
    private double vacuumKpa = FullVacuumKpa;
    private bool allFell;
    private double? lastTimeS;

    /// <param name="rendersImages">Whether spots are found in whole rendered frames, or drawn straight from the camera's model.</param>
    public StarbugSimulator(StarbugInstrument instrument, int seed, bool rendersImages, string? dataFolder)
    {
        this.instrument = instrument;
        indexOf = instrument.Layout.Bugs.Index().ToDictionary(bug => bug.Item.Id, bug => bug.Index);
        world = new(() => new PlateWorld(instrument.Layout, seed, dataFolder));
        metrology = new(() => new SimulatedMetrology(instrument.Camera, seed, rendersImages));
        lit = new bool[instrument.Layout.Bugs.Count];

        Answer<Measure, Reading>(TakeReading);
        Obey<Light>(SetLights);
        Obey<Move>(Step);
        Obey<Halt>(_ => RequireLink());
        Obey<Deploy>(_ => DeployBugs());
        Obey<Retract>(_ => RetractBugs());
        Answer<ReadGridViews, GridViews>(_ => new GridViews { Views = metrology.Value.Camera.GridViews(CalibrationViews) });
        Obey<Inject>(command => faults.Inject(command.Fault));
        Answer<ReadTruth, Truth>(_ => TellTruth());
    }

    private PlateWorld World => world.Value;

    protected override void Dispose(bool disposing)
    {
        if (disposing && world.IsValueCreated)
            World.Dispose();
        base.Dispose(disposing);
    }

    private Reading TakeReading(Measure command)
    {
        var elapsedS = Math.Max(0, command.TimeS - (lastTimeS ?? command.TimeS));
        lastTimeS = command.TimeS;
        faults.Advance(elapsedS);
        metrology.Value.Camera.Flex(elapsedS);
        vacuumKpa = faults.Has(VacuumLoss) ? vacuumKpa * LeakRemainder : FullVacuumKpa;
        allFell |= World.Deployed && vacuumKpa < HoldingVacuumKpa;

        RequireLink();
        var gauges = new Reading { VacuumKpa = vacuumKpa, Deployed = World.Deployed };
        if (faults.Has(LostFrames))
            return gauges;

        GatherLights();
        return gauges with { Spots = metrology.Value.Expose(CollectionsMarshal.AsSpan(lightsMm)) };
    }

    private void SetLights(Light command)
    {
        RequireLink();
        Array.Clear(lit);
        foreach (var id in command.Ids)
        {
            if (indexOf.TryGetValue(id, out var bug))
                lit[bug] = true;
        }
    }

    private void Step(Move command)
    {
        RequireLink();
        List<BugMove> moves = [.. command.Moves.Select(MoveOf)];
        CheckPossible(moves);
        World.Step(moves.Where(move => CanWalk(move.Bug)), OnPlate);
    }

    private void DeployBugs()
    {
        RequireLink();
        World.Deploy();
        allFell = false;
    }

    private void RetractBugs()
    {
        RequireLink();
        World.Retract();
    }

    private Truth TellTruth()
    {
        return new Truth([.. Enumerable.Range(0, World.Count).Select(FibreMm)], World.Collisions);

        Vec2? FibreMm(int bug) => OnPlate(bug) ? instrument.Triplet.ScienceFibreMm(World[bug]) : null;
    }

    private void RequireLink()
    {
        if (faults.Has(DroppedLink))
            throw new DriverException("The electronics do not answer.");
    }

    private bool Has(string fault, int bug) => faults.Has(fault, instrument.Layout.Bugs[bug].Id);

    private bool OnPlate(int bug) => World.Deployed && !allFell && !Has(FallenBug, bug);

    private bool CanWalk(int bug) => OnPlate(bug) && !Has(StuckBug, bug) && !Has(TiltedBug, bug);

    private BugMove MoveOf(StepOrder order)
    {
        if (!indexOf.TryGetValue(order.Id, out var bug))
            throw new DriverException($"There is no bug '{order.Id}'.");

        var drive = order.IsAt(Drive.Fast) ? Drive.Fast : Drive.Precise;
        if (!order.IsAt(drive))
            throw new DriverException($"No bug is driven at {order.FrequencyHz} Hz and {order.VoltageV} V.");
        return new BugMove(bug, drive, order.XSteps, order.YSteps, order.TurnSteps);
    }

    /// <summary>Refuses what the electronics could not do, so that a fault in control shows as one.</summary>
    private void CheckPossible(List<BugMove> moves)
    {
        if (moves.Exists(move => Math.Abs(move.XSteps) + Math.Abs(move.YSteps) + Math.Abs(move.TurnSteps) > move.Drive.StepsPerTick))
            throw new DriverException("A move has more steps than fit in a tick.");

        var turningGroups = moves.Where(move => move.TurnSteps != 0).Select(GroupOf).ToHashSet();
        var walkingGroups = moves.Where(move => move.XSteps != 0 || move.YSteps != 0).Select(GroupOf);
        if (turningGroups.Overlaps(walkingGroups))
            throw new DriverException("A group cannot turn and walk in the same tick.");
    }

    private int GroupOf(BugMove move) => instrument.Layout.Bugs[move.Bug].Group;

    private void GatherLights()
    {
        lightsMm.Clear();
        if (faults.Has(BackIllumination))
            return;

        lightsMm.AddRange(instrument.FiducialsMm);
        Span<Vec2> triplet = stackalloc Vec2[TripletShape.Fibres];
        for (var bug = 0; bug < World.Count; bug++)
        {
            if (!lit[bug] || !OnPlate(bug))
                continue;
            if (Has(TiltedBug, bug))
                instrument.Triplet.TiltedSpots(World[bug], TiltDeg, towardsDeg: TiltBearingStepDeg * bug, triplet);
            else
                instrument.Triplet.Spots(World[bug], triplet);

            var darkFibre = Has(DarkFibre, bug) ? bug % triplet.Length : -1;
            for (var fibre = 0; fibre < triplet.Length; fibre++)
            {
                if (fibre != darkFibre)
                    lightsMm.Add(triplet[fibre]);
            }
        }
    }
}
