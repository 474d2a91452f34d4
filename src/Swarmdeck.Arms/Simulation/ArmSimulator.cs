using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.Arms.Simulation;

/// <summary>Simulated robots and a simulated camera, as an ordinary driver.</summary>
internal sealed class ArmSimulator : IArmDriver
{
    private const int CalibrationViews = 8;

    private readonly ArmInstrument instrument;
    private readonly Lazy<ArmWorld> world;
    private readonly SimulatedCamera camera;
    private readonly Lazy<SpotFinder>? finder;
    private double lastS;

    /// <param name="images">Whether the camera renders whole frames and finds the spots in them.</param>
    public ArmSimulator(ArmInstrument instrument, int seed, bool images, string? dataFolder)
    {
        this.instrument = instrument;
        camera = new SimulatedCamera(instrument.Camera, seed);
        finder = images ? new(() => new SpotFinder(instrument.Camera.WidthPx, instrument.Camera.HeightPx)) : null;
        world = new(() =>
        {
            // A hardware driver halts every robot as soon as one reports a collision.
            var made = new ArmWorld(instrument, seed, dataFolder);
            made.Collided += _ => Each(made.Halt);
            return made;
        });
    }

    public bool HasCamera => true;

    public double LeadS => 0;

    private IEnumerable<int> Robots => Enumerable.Range(0, instrument.Arms.Count);

    private ArmWorld Linked => world.Value.Faults.Has(SimulatedFaults.DroppedLink)
        ? throw new DriverException("The simulated link is down.")
        : world.Value;

    public Task<bool> ConnectAsync(CancellationToken cancellation) => Task.FromResult(true);

    public Task<IReadOnlyList<RobotStatus?>> ReadAsync(double timeS, CancellationToken cancellation)
    {
        var elapsedS = Math.Max(0, timeS - lastS);
        lastS = timeS;
        world.Value.Advance(elapsedS);
        camera.Flex(elapsedS);
        return Task.FromResult<IReadOnlyList<RobotStatus?>>([.. Robots.Select(Linked.StatusOf)]);
    }

    public Task<IReadOnlyList<Refusal>> UploadAsync(IReadOnlyList<Track> tracks, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<Refusal>>([.. tracks
            .Where(track => !instrument.IndexOf.TryGetValue(track.Id, out var robot) || !Linked.TryLoad(robot, track.Points))
            .Select(track => new Refusal(track.Id, "refused its trajectory"))]);

    public Task<IReadOnlyList<Refusal>> StartAsync(CancellationToken cancellation)
    {
        Each(Linked.Start);
        return Task.FromResult<IReadOnlyList<Refusal>>([]);
    }

    /// <summary>With the link down it reaches nobody, and the robots finish their tracks.</summary>
    public Task HaltAsync(CancellationToken cancellation)
    {
        if (!world.Value.Faults.Has(SimulatedFaults.DroppedLink))
            Each(world.Value.Halt);
        return Task.CompletedTask;
    }

    public Task ClearAsync(CancellationToken cancellation)
    {
        Each(Linked.Clear);
        return Task.CompletedTask;
    }

    public Task<IReadOnlyList<Vec2>?> SpotsAsync(CancellationToken cancellation)
    {
        if (Linked.Faults.Has(SimulatedFaults.LostFrames))
            return Task.FromResult<IReadOnlyList<Vec2>?>(null);
        Vec2[] lights =
            [.. instrument.FiducialsMm, .. Robots.Where(robot => !Linked.Suffers(robot, SimulatedFaults.DarkFibre)).Select(Linked.LightOf)];
        var spots = new List<Spot>();
        if (finder is null)
            camera.Observe(lights, spots);
        else
            spots.AddRange(finder.Value.Find(camera.Render(lights).Span));
        return Task.FromResult<IReadOnlyList<Vec2>?>(spots.ConvertAll(spot => spot.AtPx));
    }

    public Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) =>
        Task.FromResult(camera.GridViews(CalibrationViews));

    public Task InjectAsync(Fault? fault, CancellationToken cancellation)
    {
        if (fault?.Type is SimulatedFaults.DroppedMessages or SimulatedFaults.DelayedReplies)
            throw new InputException($"Only the CAN emulator can suffer {fault.Type}.");
        world.Value.Inject(fault);
        return Task.CompletedTask;
    }

    public Task<Truth> TruthAsync(CancellationToken cancellation) =>
        Task.FromResult(new Truth([.. Robots.Select(world.Value.FibreOf)], world.Value.Collisions));

    public void Dispose()
    {
        if (world.IsValueCreated)
            world.Value.Dispose();
    }

    private void Each(Action<int> act)
    {
        foreach (var robot in Robots)
            act(robot);
    }
}
