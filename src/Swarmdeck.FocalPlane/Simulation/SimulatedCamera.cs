using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Simulation;

/// <summary>
/// A metrology camera with hidden optics and a mount that flexes. The seed alone fixes the optics, so a stored calibration holds
/// after a restart. The grid's pitch and noise are the paper's; every other size here is an assumption. Not thread-safe.
/// </summary>
/// <remarks>
/// It shares no geometry with the calibration. The ideal profile's lens is of the paper's model, and the rough one's is not.
/// </remarks>
public sealed class SimulatedCamera
{
    // Per axis: the paper's 0.02 pixel in all.
    private const double DotNoisePx = 0.014;
    private const double GridPitchMm = 25;

    // The most that a hand tilts the grid, and holds it too near or too far.
    private const double GridTiltDeg = 12;
    private const double GridDistanceShare = 0.02;

    // Each parameter of the pose sways with a period of its own, within half of this.
    private const double SwayPeriodS = 1800;

    // The air's cells are this share of the sensor's short side across. Each frame keeps some of the last one's air.
    private const double AirLengthShare = 0.35;
    private const double LingeringAir = 0.3;

    /// <summary>Reflections lie within this share of the way to the sensor's edge.</summary>
    private const double GhostReachShare = 0.65;

    // The most that each parameter of the pose is out when mounted, and how far it then sways, in degrees and mm.
    private static readonly double[] MountError = [0.3, 0.3, 0.5, 0.6, 0.6, 1];
    private static readonly double[] Sway = [0.02, 0.02, 0.01, 0.15, 0.15, 0.01];

    private readonly MetrologyCameraSpec spec;
    private readonly CameraRoughness roughness;
    private readonly int seed;
    private readonly Random noise;
    private readonly HiddenLens lens;
    private readonly HiddenPose mounted;
    private readonly double[] swayPeriodsS;
    private readonly Ripples? warp;
    private readonly Vec2[] ghostsMm;
    private readonly List<Vec2> seenPx = [];
    private HiddenPose pose;
    private Ripples? lastAir;
    private FrameRenderer? renderer;
    private double timeS;

    /// <param name="roughness">By default the camera is ideal.</param>
    public SimulatedCamera(MetrologyCameraSpec spec, int seed, CameraRoughness? roughness = null)
    {
        this.spec = spec;
        this.seed = seed;
        this.roughness = roughness ??= CameraRoughness.Ideal;
        noise = new Random(seed);
        lens = new HiddenLens(spec, noise);
        mounted = new HiddenPose([0, 0, spec.RollDeg, 0, 0, spec.DistanceMm]).Plus(Array.ConvertAll(MountError, noise.Within));
        swayPeriodsS = Array.ConvertAll(Sway, _ => SwayPeriodS + noise.Within(SwayPeriodS / 2));
        pose = mounted;
        warp = roughness.WarpPx > 0 ? new Ripples(roughness.WarpPx, roughness.WarpLengthShare * ShortSidePx, noise) : null;
        var ghostReachMm = GhostReachShare * HalfFieldMm;
        ghostsMm = [.. Enumerable.Range(0, roughness.Ghosts).Select(_ => new Vec2(noise.Within(ghostReachMm), noise.Within(ghostReachMm)))];
    }

    private int ShortSidePx => Math.Min(spec.WidthPx, spec.HeightPx);

    private double HalfFieldMm => ShortSidePx * spec.PixelPitchUm / 2000 * spec.DistanceMm / spec.FocalLengthMm;

    /// <summary>Lets time pass, in which the camera sways about its mount as the telescope moves.</summary>
    /// <param name="elapsedS">Since the last call.</param>
    public void Flex(double elapsedS)
    {
        timeS += elapsedS;
        pose = mounted.Plus(Sway.Zip(swayPeriodsS, (sway, periodS) => sway * double.SinPi(2 * timeS / periodS)));
    }

    /// <summary>Replaces the contents of <paramref name="spots"/> with what finding them in a frame would give, in no order.</summary>
    public void Observe(ReadOnlySpan<Vec2> lightsMm, List<Spot> spots)
    {
        spots.Clear();
        foreach (var px in See(lightsMm, roughness.NoisePx))
            spots.Add(new Spot(px.X, px.Y, FrameRenderer.SpotFlux));
        noise.Shuffle(CollectionsMarshal.AsSpan(spots));
    }

    /// <summary>A whole frame, valid until the next call.</summary>
    public CameraImage Render(ReadOnlySpan<Vec2> lightsMm)
    {
        renderer ??= new FrameRenderer(spec.WidthPx, spec.HeightPx, seed, roughness.HotClumps);
        renderer.Clear();

        // A drawn spot brings the ideal noise with it.
        var idealPx = CameraRoughness.Ideal.NoisePx;
        foreach (var px in See(lightsMm, Math.Sqrt(Math.Max(0, roughness.NoisePx * roughness.NoisePx - idealPx * idealPx))))
            renderer.Draw(px);
        return renderer.Image;
    }

    /// <summary>Views of a 25 mm grid as wide as the field, each held by hand near the plate's place.</summary>
    public IReadOnlyList<GridView> GridViews(int count)
    {
        var random = new Random(~seed);
        var dotsToEdge = (int)Math.Ceiling(HalfFieldMm / GridPitchMm);
        var linesMm = Enumerable.Range(-dotsToEdge, 2 * dotsToEdge + 1).Select(step => step * GridPitchMm).ToList();
        var dotsMm = linesMm.SelectMany(x => linesMm.Select(y => new Vec2(x, y))).ToList();
        return [.. Enumerable.Range(0, count).Select(_ => ViewOf(dotsMm, random))];
    }

    /// <summary>The truth, without noise.</summary>
    internal Vec2 PixelOf(Vec2 plateMm) => PixelOf(plateMm, pose);

    private Vec2 PixelOf(Vec2 mm, HiddenPose held)
    {
        var px = lens.PixelOf(held.DirectionOf(mm));
        return warp is null ? px : px + warp.At(px);
    }

    /// <summary>Where the lights and their reflections fall on the sensor in one frame, less those that are missed.</summary>
    private List<Vec2> See(ReadOnlySpan<Vec2> lightsMm, double noisePx)
    {
        var air = roughness.SeeingPx > 0 ? new Ripples(roughness.SeeingPx, AirLengthShare * ShortSidePx, noise) : null;
        seenPx.Clear();
        foreach (var light in lightsMm)
            Add(light);
        if (!lightsMm.IsEmpty)
            Array.ForEach(ghostsMm, Add);
        lastAir = air;
        return seenPx;

        void Add(Vec2 lightMm)
        {
            var px = PixelOf(lightMm);
            if (air is not null)
                px += air.At(px) * Math.Sqrt(1 - LingeringAir * LingeringAir) + (lastAir ?? air).At(px) * LingeringAir;
            if (noisePx > 0)
                px += Gaussian.Scatter(noise, noisePx);

            var isDropped = roughness.DroppedShare > 0 && noise.NextDouble() < roughness.DroppedShare;
            if (!isDropped && OnSensor(px))
                seenPx.Add(px);
        }
    }

    private GridView ViewOf(List<Vec2> dotsMm, Random random)
    {
        double[] most = [GridTiltDeg, GridTiltDeg, 180, GridPitchMm, GridPitchMm, GridDistanceShare * spec.DistanceMm];
        var held = new HiddenPose([0, 0, 0, 0, 0, spec.DistanceMm]).Plus(Array.ConvertAll(most, random.Within));
        var dots = dotsMm.Select(mm => new GridDot(mm, PixelOf(mm, held) + Gaussian.Scatter(random, DotNoisePx)));
        return new GridView([.. dots.Where(dot => OnSensor(dot.SeenPx))]);
    }

    private bool OnSensor(Vec2 px) => px.X >= 0 && px.Y >= 0 && px.X <= spec.WidthPx - 1 && px.Y <= spec.HeightPx - 1;
}
