using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.FocalPlane.Tests.Metrology;

namespace Swarmdeck.Benchmarks;

internal sealed class CalibrationBenchmark : IBenchmark
{
    private const int Cameras = 20, FramesPerCamera = 170;

    public string Name => "calibration";

    public string Summary => "Simulated grid calibration and 16 fiducials; with DESI-SPOTS.csv, real spots with each fiducial left out";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine($"{Cameras} simulated cameras: 25 views, then {FramesPerCamera} frames with 16 fiducials. In microns.\n");
        Console.WriteLine("| Model | Worst grid RMS | Position RMS | Worst position | Median fit, ms |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        Simulate("lens", (spec, views) => CameraCalibrator.FitLens(spec, views).Calibration);
        Simulate("polynomial", (spec, views) => CameraCalibrator.FitPolynomial(spec, views).Calibration);
        if (arguments is [var path])
        {
            var desi = new DesiFrame(path);
            Console.WriteLine($"\n| Model of {desi.Fiducials.Count} DESI fiducials | RMS | RMS with each left out |\n| --- | --- | --- |");
            Console.WriteLine($"| lens | {CameraCalibrator.FitLens(DesiFrame.Camera, [desi.View()]).Calibration.RmsUm:F1} | |");
            foreach (var degree in (int[])[3, 5, 7])
            {
                var rmsUm = CameraCalibrator.FitPolynomial(DesiFrame.Camera, [desi.View()], degree).Calibration.RmsUm;
                Console.WriteLine($"| polynomial of degree {degree} | {rmsUm:F1} | {desi.LeaveOneOutRmsUm(degree):F1} |");
            }

            var reachMm = desi.View().Dots.Max(dot => dot.GridMm.Length);
            var chosen = ModelChoice.Calibrate(DesiFrame.Camera, [desi.View()], MetrologyCameraModel.Auto, reachMm);
            Console.WriteLine(
                $"\nCross-validation chooses the {chosen.Chosen}, whose error is {chosen.Accuracy.ModelErrorUm:F1} per axis.");
        }

        return Task.CompletedTask;
    }

    private static void Simulate(string model, Func<MetrologyCameraSpec, IReadOnlyList<GridView>, CameraCalibration> fit)
    {
        var spec = new MetrologyCameraSpec();
        var fiducials = Fiducials.Ring(166.5);
        Vec2[] probes = [.. Enumerable.Range(0, 200).Select(k => Vec2.FromDegrees(137.508 * k) * 166.5 * Math.Sqrt(k / 199.0))];
        List<double> gridUm = [], errorsUm = [], fitMs = [];
        for (var seed = 1; seed <= Cameras; seed++)
        {
            var camera = new SimulatedCamera(spec, seed);
            var views = camera.GridViews(25);
            var watch = Stopwatch.StartNew();
            var calibration = fit(spec, views);
            fitMs.Add(watch.Elapsed.TotalMilliseconds);
            gridUm.Add(calibration.RmsUm);

            // The probes carry no noise of their own, so what is left is the error of the map from pixels to the plate.
            var solver = new PlateSolver(calibration, fiducials);
            var spots = new List<Spot>();
            var plateMm = new List<Vec2>();
            for (var frame = 0; frame < FramesPerCamera; frame++)
            {
                camera.Flex(30);
                camera.Observe([.. fiducials.Where((_, k) => k != frame % fiducials.Count)], spots);
                spots.AddRange(probes.Select(camera.PixelOf).Select(px => new Spot(px.X, px.Y, 1)));
                if (solver.Solve([.. spots], plateMm) is null)
                    throw new InvalidOperationException($"Camera {seed} lost the plate in frame {frame}.");
                errorsUm.AddRange(probes.Zip(plateMm, (truth, measured) => 1000 * truth.DistanceTo(measured)));
            }
        }

        Console.WriteLine(
            $"| {model} | {gridUm.Max():F2} | {Math.Sqrt(errorsUm.Average(error => error * error)):F2} | {errorsUm.Max():F2} "
            + $"| {fitMs.Order().ElementAt(Cameras / 2):F0} |");
    }
}
