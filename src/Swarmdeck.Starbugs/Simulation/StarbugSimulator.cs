using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;
using static Swarmdeck.Starbugs.Simulation.SimulatedFaults;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>A simulated instrument: electronics, spider, vacuum and camera around a <see cref="PlateWorld"/>.</summary>
/// <param name="rendersImages">Whether spots are found in whole rendered frames, or drawn straight from the camera's model.</param>
internal sealed class StarbugSimulator(StarbugInstrument instrument, int seed, bool rendersImages, string? dataFolder) : IStarbugDriver
{
    private const double FullVacuumKpa = 60;
    private const double HoldingVacuumKpa = 20;

    /// <summary>What is left of the vacuum after each reading, once it leaks: the bugs hold on for about three seconds.</summary>
    private const double LeakRemainder = 0.91;

    private const double TiltDeg = 12;
    private const int CalibrationViews = 25;

    private readonly ActiveFaults faults = new();
    private readonly Lazy<PlateWorld> world = new(() => new PlateWorld(instrument.Layout, seed, dataFolder));
    private readonly Lazy<SimulatedCamera> camera = new(() => new SimulatedCamera(instrument.Camera, seed));
    private readonly Lazy<SpotFinder> finder = new(() => new SpotFinder(instrument.Camera.WidthPx, instrument.Camera.HeightPx));
    private readonly List<Vec2> lightsMm = [];
    private readonly List<Spot> observed = [];
    private Spot[] spots = [];
    private bool[] lit = new bool[instrument.Layout.Bugs.Count];
    private double vacuumKpa = FullVacuumKpa;
    private bool allFell;
    private double? lastTimeS;

    private PlateWorld World => world.Value;

    public void Connect()
    {
    }

    public ValueTask SendAsync(DriverCommand command, CancellationToken cancellation)
    {
        if (faults.Has(DroppedLink))
            return ValueTask.FromException(LinkDown());

        switch (command)
        {
            case Light light:
                lit = light.Lit;
                break;
            case Move(var moves):
                Check(moves);
                World.Step(moves.Where(move => OnPlate(move.Bug) && !Has(StuckBug, move.Bug) && !Has(TiltedBug, move.Bug)), OnPlate);
                break;
            case Deploy:
                World.Deploy();
                allFell = false;
                break;
            case Retract:
                World.Retract();
                break;
        }

        return ValueTask.CompletedTask;
    }

    public ValueTask<Reading> MeasureAsync(double timeS, CancellationToken cancellation)
    {
        var elapsedS = Math.Max(0, timeS - (lastTimeS ?? timeS));
        lastTimeS = timeS;
        faults.Advance(elapsedS);
        camera.Value.Flex(elapsedS);
        vacuumKpa = faults.Has(VacuumLoss) ? vacuumKpa * LeakRemainder : FullVacuumKpa;
        allFell |= World.Deployed && vacuumKpa < HoldingVacuumKpa;

        if (faults.Has(DroppedLink))
            return ValueTask.FromException<Reading>(LinkDown());
        var spots = faults.Has(LostFrames) ? default(ReadOnlyMemory<Spot>?) : Expose();
        return ValueTask.FromResult(new Reading(spots, vacuumKpa, World.Deployed));
    }

    public Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) =>
        Task.FromResult(camera.Value.GridViews(CalibrationViews));

    public Task InjectAsync(Fault? fault, CancellationToken cancellation)
    {
        faults.Inject(fault);
        return Task.CompletedTask;
    }

    public Task<Truth> TruthAsync(CancellationToken cancellation)
    {
        Vec2? FibreMm(int bug) => OnPlate(bug) ? instrument.Triplet.ScienceFibreMm(World[bug]) : null;
        return Task.FromResult(new Truth([.. Enumerable.Range(0, World.Count).Select(FibreMm)], World.Collisions));
    }

    public void Dispose()
    {
        if (world.IsValueCreated)
            World.Dispose();
    }

    private static DriverException LinkDown() => new("The electronics do not answer.");

    private bool Has(string fault, int bug) => faults.Has(fault, instrument.Layout.Bugs[bug].Id);

    private bool OnPlate(int bug) => World.Deployed && !allFell && !Has(FallenBug, bug);

    /// <summary>Refuses what the electronics could not do, so that a fault in control shows as one.</summary>
    private void Check(IReadOnlyList<BugMove> moves)
    {
        if (moves.Any(move => Math.Abs(move.XSteps) + Math.Abs(move.YSteps) + Math.Abs(move.TurnSteps) > move.Drive.StepsPerTick))
            throw new DriverException("A move has more steps than fit in a tick.");
        var turning = moves.Where(move => move.TurnSteps != 0).Select(move => instrument.Layout.Bugs[move.Bug].Group).ToHashSet();
        if (moves.Any(move => (move.XSteps != 0 || move.YSteps != 0) && turning.Contains(instrument.Layout.Bugs[move.Bug].Group)))
            throw new DriverException("A group cannot turn and walk in the same tick.");
    }

    private ReadOnlyMemory<Spot> Expose()
    {
        GatherLights();
        ReadOnlySpan<Spot> found;
        if (rendersImages)
        {
            found = finder.Value.Find(camera.Value.Render(CollectionsMarshal.AsSpan(lightsMm)).Span);
        }
        else
        {
            camera.Value.Observe(CollectionsMarshal.AsSpan(lightsMm), observed);
            found = CollectionsMarshal.AsSpan(observed);
        }

        if (spots.Length < found.Length)
            spots = new Spot[found.Length];
        found.CopyTo(spots);
        return spots.AsMemory(0, found.Length);
    }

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
                instrument.Triplet.TiltedSpots(World[bug], TiltDeg, towardsDeg: 47 * bug, triplet);
            else
                instrument.Triplet.Spots(World[bug], triplet);

            for (var fibre = 0; fibre < triplet.Length; fibre++)
            {
                if (fibre != bug % triplet.Length || !Has(DarkFibre, bug))
                    lightsMm.Add(triplet[fibre]);
            }
        }
    }
}
