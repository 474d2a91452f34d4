using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.Starbugs.Drivers;
using static Swarmdeck.Starbugs.Simulation.SimulatedFaults;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>A simulated instrument: electronics, spider, vacuum and camera around a <see cref="PlateWorld"/>.</summary>
internal sealed class StarbugSimulator : Driver
{
    // Assumptions: what the pump gives beyond what the settings ask for, and the share of it that just holds a bug on the plate.
    private const double SpareVacuumKpa = 15;
    private const double HoldingShare = 1.0 / 3;

    /// <summary>What is left of the vacuum after each reading, once it leaks: the bugs hold on for about three seconds.</summary>
    private const double LeakRemainder = 0.91;

    private const double TiltDeg = 12;

    /// <summary>Each bug would lean this much further round than the one before it, so that faults try many directions.</summary>
    private const double TiltBearingStepDeg = 47;

    /// <summary>How far a fibre shifts outwards, as a share of its distance from the middle: 60 µm.</summary>
    private const double ShiftShare = 0.03;

    private const int CalibrationViews = 25;

    private readonly StarbugInstrument instrument;
    private readonly Dictionary<string, int> indexOf;
    private readonly ActiveFaults faults = new();
    private readonly SimulatedMetrology metrology;
    private readonly double frameS;
    private readonly double fullVacuumKpa;

    // Made at first use, as a controller that is only tried out must touch no file.
    private readonly Lazy<PlateWorld> world;

    private readonly List<Vec2> lightsMm = [];
    private readonly bool[] lit;
    private bool fiducialsLit = true;
    private double vacuumKpa;
    private bool allFell;
    private double? lastTimeS;

    /// <param name="roughness">In place of that of the driver's profile.</param>
    public StarbugSimulator(StarbugInstrument instrument, DriverSpec driver, string? dataFolder, Roughness? roughness = null)
    {
        roughness ??= Roughness.Of(driver);
        this.instrument = instrument;
        indexOf = instrument.Layout.Bugs.Index().ToDictionary(bug => bug.Item.Id, bug => bug.Index);
        world = new(() => new PlateWorld(instrument.Layout, instrument.Settings, roughness, driver.Seed, dataFolder));
        metrology = new SimulatedMetrology(instrument.Camera, driver, roughness.Camera);
        frameS = roughness.Camera.FrameS;
        fullVacuumKpa = (instrument.Settings.DeployVacuumKpa ?? instrument.Settings.LeastVacuumKpa) + SpareVacuumKpa;
        vacuumKpa = fullVacuumKpa;
        lit = new bool[instrument.Layout.Bugs.Count];

        Answer<Measure, Reading>(TakeReading);
        Obey<Light>(SetLights);
        Obey<Move>(Step);
        Obey<Halt>(_ => RequireLink());
        Obey<Deploy>(_ => DeployBugs());
        Obey<Retract>(_ => RetractBugs());
        Answer<ReadGridViews, GridViews>(_ => new GridViews { Views = metrology.Camera.GridViews(CalibrationViews) });
        Obey<Inject>(command => faults.Inject(command.Fault));
        Answer<ReadTruth, Truth>(_ => TellTruth());
        if (metrology.NeedsDarkFrame)
            Answer<ReadDarkFrame, CameraFrame>(_ => metrology.Expose([]));

        // An instrument that is not built as drawn comes with its laboratory's table.
        if (roughness.TripletUm > 0 || roughness.ScienceUm > 0)
            Answer<ReadAsBuilt, AsBuiltTable>(_ => TellAsBuilt());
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
        metrology.Camera.Flex(elapsedS);
        vacuumKpa = faults.Has(VacuumLoss) ? vacuumKpa * LeakRemainder : fullVacuumKpa;
        allFell |= World.Deployed && vacuumKpa < HoldingShare * fullVacuumKpa;

        RequireLink();
        var gauges = new Reading { VacuumKpa = vacuumKpa, Deployed = World.Deployed, FrameS = frameS > 0 ? frameS : null };
        if (faults.Has(LostFrames))
            return gauges;

        GatherLights();
        var frame = metrology.Expose(CollectionsMarshal.AsSpan(lightsMm));
        return gauges with { Spots = frame.Spots, Image = frame.Image };
    }

    private void SetLights(Light command)
    {
        RequireLink();
        fiducialsLit = command.Fiducials != false;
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
        List<Stride> strides = [.. command.Moves.Select(StrideOf)];
        CheckGroups(strides);
        World.Step(strides.Where(stride => CanWalk(stride.Bug)), OnPlate);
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
        return new Truth([.. Enumerable.Range(0, World.Count).Select(FibreMm)], World.Collisions) { Tangles = World.Tangles };

        Vec2? FibreMm(int bug) => OnPlate(bug) ? World.Placed(bug, World.Ferrules[bug].ScienceMm) : null;
    }

    private AsBuiltTable TellAsBuilt() =>
        new() { TripletsMm = indexOf.ToDictionary(bug => bug.Key, bug => World.Ferrules[bug.Value].TableMm) };

    private void RequireLink()
    {
        if (faults.Has(DroppedLink))
            throw new DriverException("The electronics do not answer.");
    }

    private bool Has(string fault, int bug) => faults.Has(fault, instrument.Layout.Bugs[bug].Id);

    private bool OnPlate(int bug) => World.Deployed && !allFell && !Has(FallenBug, bug);

    private bool CanWalk(int bug) => OnPlate(bug) && !faults.Has(DeadDrives) && !Has(StuckBug, bug) && !Has(TiltedBug, bug);

    /// <summary>Refuses what the electronics could not do, so that a fault in control shows as one.</summary>
    private Stride StrideOf(StepOrder order)
    {
        if (!indexOf.TryGetValue(order.Id, out var bug))
            throw new DriverException($"There is no bug '{order.Id}'.");

        var settings = instrument.Settings;
        if (!IsAt(settings.FastDrive) && !IsAt(settings.PreciseDrive))
            throw new DriverException($"No bug is driven at {order.FrequencyHz} Hz and {order.VoltageV} V.");

        var steps = Math.Abs((long)order.XSteps) + Math.Abs((long)order.YSteps) + Math.Abs((long)order.TurnSteps);
        if (steps > order.FrequencyHz * settings.TickS)
            throw new DriverException("A move has more steps than fit in a tick.");
        return new Stride(bug, IsAt(settings.FastDrive), order.XSteps, order.YSteps, order.TurnSteps);

        bool IsAt(StarbugDrive drive) => order.FrequencyHz == drive.FrequencyHz && order.VoltageV == drive.VoltageV;
    }

    private void CheckGroups(List<Stride> strides)
    {
        var turningGroups = strides.Where(stride => stride.TurnSteps != 0).Select(GroupOf).ToHashSet();
        var walkingGroups = strides.Where(stride => stride.XSteps != 0 || stride.YSteps != 0).Select(GroupOf);
        if (turningGroups.Overlaps(walkingGroups))
            throw new DriverException("A group cannot turn and walk in the same tick.");
    }

    private int GroupOf(Stride stride) => instrument.Layout.Bugs[stride.Bug].Group;

    private void GatherLights()
    {
        lightsMm.Clear();
        if (faults.Has(BackIllumination))
            return;

        if (fiducialsLit)
            lightsMm.AddRange(instrument.FiducialsMm);
        for (var bug = 0; bug < World.Count; bug++)
        {
            if (lit[bug] && OnPlate(bug))
                AddLightsOf(bug);
        }
    }

    private void AddLightsOf(int bug)
    {
        var fibresMm = World.Ferrules[bug].MetrologyMm;
        for (var fibre = 0; fibre < fibresMm.Length; fibre++)
        {
            // Which of its fibres fails differs from bug to bug.
            var isWeakest = fibre == bug % fibresMm.Length;
            if (isWeakest && Has(DarkFibre, bug))
                continue;

            var lightMm = World.Placed(bug, fibresMm[fibre] * (isWeakest && Has(ChangedShape, bug) ? 1 + ShiftShare : 1));
            if (Has(TiltedBug, bug))
            {
                var towards = Vec2.FromDegrees(TiltBearingStepDeg * bug);
                lightMm -= towards * ((1 - Vec2.FromDegrees(TiltDeg).X) * towards.Dot(lightMm - World.CentreMm(bug)));
            }

            lightsMm.Add(lightMm);
        }
    }
}
