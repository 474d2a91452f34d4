using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.FocalPlane.Tests.Metrology;

public sealed class PlateSolverTests
{
    private const int Seed = 11;

    private static readonly MetrologyCameraSpec Spec = new();
    private static readonly IReadOnlyList<Vec2> Ring = Fiducials.Ring(166.5);
    private static readonly CameraCalibration Calibration =
        CameraCalibrator.FitLens(Spec, new SimulatedCamera(Spec, Seed).GridViews(25)).Calibration;
    private static readonly Vec2[] Probes =
        [.. Enumerable.Range(0, 500).Select(k => Vec2.FromDegrees(137.508 * k) * 168.5 * Math.Sqrt(k / 499.0))];

    private readonly List<Spot> spots = [];
    private readonly List<Vec2> plateMm = [];
    private SimulatedCamera camera = new(Spec, Seed);
    private PlateSolver solver = new(Calibration, Ring);

    [Fact]
    public void AnySixteenFiducialsGivePositionsWithinAMicron()
    {
        for (var missing = 0; missing < Ring.Count; missing++)
        {
            camera.Flex(100);
            Assert.Equal(16, Solve(Ring.Where((_, k) => k != missing))?.FiducialsUsed);
            Assert.InRange(WorstErrorUm(), 0, 1);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 4)]
    [InlineData(4, 0)]
    public void DisplacedFiducialsAreLeftOut(int displaced, int dark)
    {
        var random = new Random(displaced);
        var solved = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            solver = trial % 10 == 0 ? new PlateSolver(Calibration, Ring) : solver;
            var lights = Ring.OrderBy(_ => random.Next()).Skip(dark).ToArray();
            for (var k = 0; k < displaced; k++)
                lights[k] += Vec2.FromDegrees(360 * random.NextDouble()) * 0.006 * Math.Pow(100, random.NextDouble());
            if (Solve(lights) is not { } fix)
                continue;
            solved++;
            Assert.InRange(fix.FiducialsUsed, 9, Ring.Count - dark - displaced);
            Assert.InRange(WorstErrorUm(), 0, 1.5);
        }

        Assert.InRange(solved, 297, 300);
    }

    [Fact]
    public void WhateverFiducialsAreLitAFixIsNeverWrong()
    {
        var random = new Random(4);
        var solved = 0;
        for (var trial = 0; trial < 600; trial++)
        {
            solver = trial % 5 == 0 ? new PlateSolver(Calibration, Ring) : solver;
            var darkShare = random.NextDouble();
            var wrongShare = 0.6 * random.NextDouble();
            var lights = Ring.Where(_ => random.NextDouble() > darkShare).Select(light =>
                random.NextDouble() > wrongShare
                    ? light
                    : light + Vec2.FromDegrees(360 * random.NextDouble()) * 0.01 * Math.Pow(100, random.NextDouble()));
            if (Solve(lights) is null)
                continue;
            solved++;
            Assert.InRange(WorstErrorUm(), 0, 3);
        }

        Assert.InRange(solved, 100, 500);
    }

    [Fact]
    public void FiducialsOnOneSideAreNotEnough()
    {
        Assert.NotNull(Solve(Ring));
        Assert.Null(Solve(Ring.Take(7)));
        Assert.Null(Solve([]));
        Assert.Empty(plateMm);
        Assert.Null(solver.Solve([], plateMm));
        Assert.NotNull(Solve(Ring));
    }

    [Fact]
    public void KnockedCameraIsFoundAgainInTheSameFrame()
    {
        var before = Solve(Ring).Value.Pose;
        Func<Vec2, Vec2> knock = light => light.Rotated(2) * 1.004 + new Vec2(1, -0.5);
        var after = Solve(Ring, knock).Value.Pose;
        Assert.InRange(WorstErrorUm(), 0, 1);
        Assert.Equal(2, after.RotationDeg - before.RotationDeg, 0.001);
        Assert.Equal(1.004, before.DistanceMm / after.DistanceMm, 1e-4);
    }

    [Fact]
    public void TurnedOrMirroredPlateIsNeverTakenForTheRightOne()
    {
        for (var degrees = 0; degrees < 360; degrees += 4)
        {
            Assert.Null(Solve(Ring, light => (light with { Y = -light.Y }).Rotated(degrees)));
            Assert.True(Solve(Ring, light => light.Rotated(degrees)) is null || WorstErrorUm() < 1);
        }
    }

    [Fact]
    public void ChangeOfScaleTooSmallToLoseTheLockIsFollowed()
    {
        Solve(Ring);
        Assert.Equal(17, Solve(Ring, light => light * 1.00002)?.FiducialsUsed);
        Assert.InRange(WorstErrorUm(), 0, 1);
    }

    [Fact]
    public void StraySpotsAmongTheFiducialsAreHandedOn()
    {
        var random = new Random(2);
        var strays = Enumerable.Range(0, 200)
            .Select(_ => Vec2.FromDegrees(360 * random.NextDouble()) * (171 + 2 * random.NextDouble())).ToList();
        Assert.Equal(17, Solve([.. Ring, .. strays])?.FiducialsUsed);
        Assert.Equal(strays.Count + Probes.Length, plateMm.Count);
        Assert.Null(Solve(strays));
    }

    [Fact]
    public void ImageStretchedSinceCalibrationGivesNoFix() => Assert.Null(Solve(Ring, light => light with { X = light.X * 1.0002 }));

    [Theory]
    [InlineData(1, false)]
    [InlineData(10, false)]
    [InlineData(10, true)]
    public void GridThatWasNeverTiltedStillCalibrates(int views, bool polynomial)
    {
        var random = new Random(views);
        Vec2[] grid = [.. Enumerable.Range(0, 225).Select(k => new Vec2(k % 15 - 7, k / 15 - 7) * 25)];
        GridView[] flat = [.. Enumerable.Range(0, views).Select(view => new GridView([.. grid.Select(mm =>
            new GridDot(mm, camera.PixelOf(mm.Rotated(37 * view)) + Vec2.FromDegrees(random.Next(360)) * 0.02))]))];
        var fit = polynomial ? CameraCalibrator.FitPolynomial(Spec, flat) : CameraCalibrator.FitLens(Spec, flat);
        solver = new PlateSolver(fit.Calibration, Ring);
        Assert.NotNull(Solve(Ring));
        Assert.InRange(WorstErrorUm(), 0, 1.5);
    }

    [Fact]
    public void LargerPlateUnderARolledCameraIsSolvedWithAPolynomial()
    {
        var ring = Fiducials.Ring(400);
        var spec = (Spec with { RollDeg = 90 }).Covering(ring);
        camera = new SimulatedCamera(spec, Seed);
        solver = new PlateSolver(CameraCalibrator.FitPolynomial(spec, camera.GridViews(6)).Calibration, ring);
        Assert.Equal(17, Solve(ring)?.FiducialsUsed);
        Assert.InRange(WorstErrorUm(), 0, 2);
    }

    [Fact]
    public void NothingIsAllocatedOnceLockedOn()
    {
        Solve(Ring);
        var before = GC.GetAllocatedBytesForCurrentThread();
        var fix = solver.Solve(CollectionsMarshal.AsSpan(spots), plateMm);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.NotNull(fix);
    }

    [Fact]
    public void DamagedCalibrationAndTooFewFiducialsAreRefused()
    {
        Assert.Contains(
            "one whole model", Assert.Throws<InputException>(() => new PlateSolver(Calibration with { Lens = null }, Ring)).Message);
        Assert.Contains("fiducials", Assert.Throws<InputException>(() => new PlateSolver(Calibration, [.. Ring.Take(3)])).Message);
    }

    /// <summary>Solves a frame of noisy lights followed by the probes, which are exact so that they show the error of the map.</summary>
    private PlateFix? Solve(IEnumerable<Vec2> lights, Func<Vec2, Vec2> move = null)
    {
        move ??= light => light;
        camera.Observe([.. lights.Select(move)], spots);
        spots.AddRange(Probes.Select(move).Select(camera.PixelOf).Select(px => new Spot(px.X, px.Y, 1)));
        return solver.Solve(CollectionsMarshal.AsSpan(spots), plateMm);
    }

    private double WorstErrorUm() => 1000 * plateMm.TakeLast(Probes.Length).Zip(Probes, (seen, truth) => seen.DistanceTo(truth)).Max();
}
