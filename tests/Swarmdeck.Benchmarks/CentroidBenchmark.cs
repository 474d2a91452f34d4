using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Benchmarks;

internal sealed class CentroidBenchmark : IBenchmark
{
    private const int Repeats = 101;

    public string Name => "centroid";

    public string Summary =>
        "Spot finding on FRAME.fits (with FRAME-truth.csv beside it) or a simulated frame; the cost of a frame's other steps";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Frame | Found | False | RMS, px | Find, ms | One pass, ms | Ratio | Bytes allocated |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var path in arguments)
        {
            using var file = File.OpenRead(path);
            var image = FitsImage.Read(file);
            var truth = File.ReadLines($"{Path.ChangeExtension(path, null)}-truth.csv").Skip(1)
                .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)));
            Measure(Path.GetFileName(path), image.Width, image.ToCounts(), [.. truth.Select(xy => new Vec2(xy[0], xy[1]))]);
        }

        var spec = new MetrologyCameraSpec();
        var camera = new SimulatedCamera(spec, 1);
        var (_, lights) = Plate(300);
        Measure("simulated", spec.WidthPx, camera.Render(lights).Pixels.ToArray(), Array.ConvertAll(lights, camera.PixelOf));
        MeasureOtherSteps(spec, camera);
        return Task.CompletedTask;
    }

    private static void Measure(string name, int width, ushort[] pixels, Vec2[] truth)
    {
        var finder = new SpotFinder(width, pixels.Length / width);
        var spots = finder.Find(pixels).ToArray();
        var grid = new PointGrid(spots.Select(spot => spot.AtPx), 1);
        var misses = truth.SelectMany(at => grid.Within(at, 1).Take(1).Select(spot => (spots[spot].AtPx - at).LengthSquared)).ToList();

        // Taken in turn, so that both meet the same load and the same caches.
        var timings = Enumerable.Range(0, Repeats)
            .Select(_ => (Find: Time(() => finder.Find(pixels)), Pass: Time(() => Brightest(pixels)))).ToList();
        var findMs = Median(timings.Select(timing => timing.Find.Ms));
        var passMs = Median(timings.Select(timing => timing.Pass.Ms));
        Console.WriteLine(
            $"| {name} | {misses.Count} of {truth.Length} | {spots.Length - misses.Count} | {Math.Sqrt(misses.Average()):F5} "
            + $"| {findMs:F2} | {passMs:F2} | {findMs / passMs:F2} | {timings.Sum(timing => timing.Find.Bytes)} |");
    }

    private static void MeasureOtherSteps(MetrologyCameraSpec spec, SimulatedCamera camera)
    {
        var (poses, lights) = Plate(159);
        var solver = new PlateSolver(CameraCalibrator.FitLens(spec, camera.GridViews(25)).Calibration, Fiducials.Ring(166.5));
        var tracker = new BugTracker();
        var shapes = Array.ConvertAll(poses, _ => TripletShape.Default);
        var sightings = new Sighting[poses.Length];
        var spots = new List<Spot>();
        var plateMm = new List<Vec2>();
        (string Name, Action Run)[] steps =
        [
            ("Observe (simulator)", () => camera.Observe(lights, spots)),
            ("Solve the plate", () => solver.Solve(CollectionsMarshal.AsSpan(spots), plateMm)),
            ("Track", () => tracker.Match(plateMm, shapes, poses, toleranceMm: 0.0015, sightings)),
        ];

        // Long enough for the runtime to finish optimising.
        List<(double Ms, long Bytes)[]> frames = [];
        for (var watch = Stopwatch.StartNew(); watch.Elapsed.TotalSeconds < 3; camera.Flex(0.25))
            frames.Add(Array.ConvertAll(steps, step => Time(step.Run)));

        var seen = sightings.Count(sighting => sighting.Kind == SightingKind.Good);
        Console.WriteLine($"\n| Step, with {seen} bugs seen | Microseconds | Bytes allocated |");
        Console.WriteLine("| --- | --- | --- |");
        for (var k = 0; k < steps.Length; k++)
            Print(steps[k].Name, [.. frames.TakeLast(1000).Select(frame => frame[k])]);
        Print("Render (simulator)", [.. Enumerable.Range(0, Repeats).Select(_ => Time(() => camera.Render(lights)))]);
    }

    private static void Print(string step, (double Ms, long Bytes)[] timings) =>
        Console.WriteLine($"| {step} | {1000 * Median(timings.Select(timing => timing.Ms)):F0} | {timings.Sum(timing => timing.Bytes)} |");

    /// <summary>Bugs spread evenly on a sunflower spiral, and their lights with the fiducials'.</summary>
    private static (BugPose?[] Poses, Vec2[] LightsMm) Plate(int bugs)
    {
        BugPose?[] poses = [.. Enumerable.Range(0, bugs)
            .Select(k => new BugPose(Vec2.FromDegrees(137.508 * k) * 161 * Math.Sqrt((k + 0.5) / bugs), 47 * k))];
        var lights = poses.Select(pose => TripletShape.Default.At(pose.Value))
            .SelectMany(spots => (Vec2[])[spots.FirstMm, spots.SecondMm, spots.ThirdMm]);
        return (poses, [.. lights, .. Fiducials.Ring(166.5)]);
    }

    /// <summary>The yardstick: the least that any method must do, which is to read every pixel once.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static ushort Brightest(ushort[] pixels)
    {
        Vector<ushort> even = default, odd = default;
        for (var rest = MemoryMarshal.Cast<ushort, Vector<ushort>>(pixels.AsSpan()); rest.Length >= 4; rest = rest[4..])
        {
            even = Vector.Max(even, Vector.Max(rest[0], rest[2]));
            odd = Vector.Max(odd, Vector.Max(rest[1], rest[3]));
        }
        return Vector.Sum(Vector.Max(even, odd));
    }

    private static (double Ms, long Bytes) Time(Action action)
    {
        var bytes = GC.GetAllocatedBytesForCurrentThread();
        var start = Stopwatch.GetTimestamp();
        action();
        return (Stopwatch.GetElapsedTime(start).TotalMilliseconds, GC.GetAllocatedBytesForCurrentThread() - bytes);
    }

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
