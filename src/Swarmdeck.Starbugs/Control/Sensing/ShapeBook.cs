using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>Every bug's triplet: what it is, how well that is known, and whether it has changed.</summary>
/// <remarks>
/// A shape is judged against the other bugs': what they all have wrong is the workshop's or the camera's, and no bug's fault.
/// </remarks>
internal sealed class ShapeBook(ControlRoom room, Plate plate, CalibrationLog calibrations)
{
    private const string CalibrationType = "shape";

    /// <summary>A misfit has three degrees of freedom, and so its median is this share of its root mean square.</summary>
    private const double MedianShare = 0.888;

    /// <summary>A misfit of this many times the usual one happens by chance in under one case in a billion.</summary>
    private const double OutlierFactor = 4.5;

    /// <summary>A bug this many times as far from its table as is usual, one in 500 by chance, gets an uncertainty of its own.</summary>
    private const double OwnErrorFactor = 2.25;

    /// <summary>A shape is stored once it is the mean of this many frames, which leaves a quarter of the noise.</summary>
    private const int FramesToStore = 16;

    /// <summary>In frames: quick to follow the camera, and long enough for a plate of one bug.</summary>
    private const int NoiseMemory = 16;

    /// <summary>A stored shape this far from its drawing was learned under another layout.</summary>
    private const double AnotherDrawingMm = 0.25;

    private readonly LearnedShape[] shapes = [.. plate.Bugs.Select(bug => DrawnShapeOf(bug.Home.MetrologyMm, plate.Instrument))];
    private readonly TripletShape[] present = new TripletShape[plate.Bugs.Count];

    // The square of one spot's noise along one axis, in mm².
    private readonly RunningMean noise = new(NoiseMemory);

    private double usualFromTableMm;

    /// <summary>The bugs in service whose science fibres no table gives.</summary>
    public int AssumedCount => plate.Bugs.Count(bug => plate.InService(bug) && !shapes[bug.Index].IsFromTable);

    /// <summary>Of a usual bug's science fibre, from the error of the as-built table. Zero if there is no table to judge.</summary>
    public double UsualErrorUm { get; private set; }

    /// <summary>By bug, valid until the next call.</summary>
    public TripletShape[] Present()
    {
        for (var bug = 0; bug < shapes.Length; bug++)
            present[bug] = shapes[bug].Present;
        return present;
    }

    public void Recall()
    {
        foreach (var bug in plate.Bugs)
            Reset(bug, bug.Home.MetrologyMm);
    }

    /// <summary>Takes a driver's table for the bugs that have none yet.</summary>
    public void Use(AsBuiltTable table)
    {
        foreach (var bug in plate.Bugs.Where(bug => !shapes[bug.Index].IsFromTable))
        {
            if (table.TripletsMm.TryGetValue(bug.Id, out var fibresMm))
                Reset(bug, fibresMm);
        }
    }

    public void Reopen(Bug bug) => shapes[bug.Index].IsOpen = true;

    /// <summary>One spot's noise along one axis. The air is not in it, as that moves a whole triplet.</summary>
    public double SpotNoiseUm(PlateCamera camera) => noise.Weight > 0 ? 1000 * Math.Sqrt(noise.Value) : camera.SpotNoiseUm;

    /// <summary>How far a sound bug's spots may lie from its shape. What the camera's model misses may differ from spot to spot.</summary>
    public double ToleranceMm(PlateCamera camera) =>
        OutlierFactor * Quadrature.Sum(SpotNoiseUm(camera), camera.UncertaintyAt(null).LastingUm) / 1000;

    /// <summary>Accepts the shapes that are no stranger than the others, and makes their sightings good.</summary>
    /// <param name="frames">How many each sighting is the mean of. With more than one, even known shapes are judged afresh.</param>
    public void Accept(Span<Sighting> sightings, int frames = 1)
    {
        if (frames == 1 && Array.TrueForAll(shapes, shape => shape.IsKnown))
            return;

        var ofKnown = new List<double>();
        var fromDrawings = new List<double>();
        for (var bug = 0; bug < shapes.Length; bug++)
        {
            if (!sightings[bug].HasThreeSpots)
                continue;
            if (shapes[bug].IsKnown)
                ofKnown.Add(sightings[bug].MisfitMm);
            fromDrawings.Add(shapes[bug].IsKnown ? shapes[bug].FromDrawingMm : sightings[bug].MisfitMm);
        }

        var mostChangeMm = frames > 1 ? OutlierFactor * UsualOf(ofKnown) : 0;
        var mostFromDrawingMm = OutlierFactor * UsualOf(fromDrawings);
        foreach (var bug in plate.Bugs)
        {
            var shape = shapes[bug.Index];
            var sighting = sightings[bug.Index];
            var isUsual = sighting.MisfitMm <= (shape.IsKnown ? mostChangeMm : mostFromDrawingMm);
            var isAccepted = isUsual || (shape.IsOpen && plate.InService(bug));
            var needsAdopting = sighting.Kind == SightingKind.Good ? shape.Frames == 0 : isAccepted;
            if (sighting is not { HasThreeSpots: true, Alternative: null } || !needsAdopting)
                continue;

            shape.Adopt(sighting.Spots, frames);
            sightings[bug.Index] = sighting with { Kind = SightingKind.Good, Pose = PoseOf(shape, sighting), MisfitMm = double.NaN };
        }
    }

    /// <summary>Takes in one frame's good sightings.</summary>
    public void Learn(ReadOnlySpan<Sighting> sightings, PlateCamera camera)
    {
        var squares = 0.0;
        var count = 0;
        for (var bug = 0; bug < shapes.Length; bug++)
        {
            // One that was adopted from this very frame has no misfit to tell.
            if (sightings[bug] is not { Kind: SightingKind.Good, MisfitMm: >= 0 } sighting)
                continue;
            squares += sighting.MisfitMm * sighting.MisfitMm / (1 + shapes[bug].VarianceLeft);
            count++;
            shapes[bug].Learn(sighting);
        }

        if (count > 0)
            noise.Add(squares / count);
        JudgeTable(SpotNoiseUm(camera) / 1000);
    }

    /// <summary>Most bugs are out of shape at once, so the camera has grown noisier. The next frame is judged by that.</summary>
    public void AllowForNoise(IEnumerable<Sighting> sightings)
    {
        var usualMm = UsualOf([.. sightings.Where(sighting => sighting.HasThreeSpots).Select(sighting => sighting.MisfitMm)]);
        if (usualMm * usualMm > noise.Value)
            noise.Add(usualMm * usualMm, weight: NoiseMemory);
    }

    /// <summary>Adds what is wrong with a bug's own triplet to the uncertainty of a usual one.</summary>
    public Uncertainty WithOwnErrors(Bug bug, Uncertainty usual)
    {
        var shape = shapes[bug.Index];
        var isOdd = shape.IsFromTable && shape.FromDrawingMm > OwnErrorFactor * usualFromTableMm;
        var shapeUm = shape.IsFromTable ? UsualErrorUm : 0;
        if (isOdd)
            shapeUm = Math.Max(shapeUm, 1000 * shape.Drawn.Leverage * shape.FromDrawingMm);

        // Faint fibres are noisier. Twice the usual variance is far more than a full memory shows by chance.
        var isFaint = shape.Scatter.Weight >= FramesToStore && shape.Scatter.Value > 2 * noise.Value;
        var extraUm = isFaint ? 1000 * shape.Drawn.Leverage * Math.Sqrt(shape.Scatter.Value - noise.Value) : 0;
        return usual with { ShapeUm = shapeUm, FrameNoiseUm = Quadrature.Sum(usual.FrameNoiseUm, extraUm) };
    }

    /// <summary>Stores each shape that is new or has changed, and tells a person of one that has changed more than the others.</summary>
    public void StoreChanged(PlateCamera camera)
    {
        var steady = plate.Bugs.Where(bug => shapes[bug.Index].Frames >= FramesToStore).ToList();
        var changesMm = steady.Where(bug => shapes[bug.Index].Stored is not null).ToDictionary(bug => bug, ChangeMm);
        var noiseUm = SpotNoiseUm(camera) * Math.Sqrt(2.0 / FramesToStore);
        var leastChangeMm = OutlierFactor * Quadrature.Sum(noiseUm, camera.UncertaintyAt(null).LastingUm) / 1000;
        var oddChangeMm = Math.Max(leastChangeMm, OutlierFactor * UsualOf([.. changesMm.Values]));
        foreach (var (bug, changeMm) in changesMm.Where(change => change.Value > oddChangeMm))
            room.Raise(Alarms.ShapeDrifted(bug, 1000 * changeMm));

        var news = steady.FindAll(bug => !changesMm.TryGetValue(bug, out var changeMm) || changeMm > leastChangeMm);
        calibrations.AddAll(CalibrationType, news.ConvertAll(bug => ((string?)bug.Id, TakeVersion(shapes[bug.Index]))));
        if (news.Count > 0)
            room.Log.RobotsCalibrated(news.Count, CalibrationType);

        double ChangeMm(Bug bug) => TripletFit.Align(shapes[bug.Index].Stored!.Value, shapes[bug.Index].Present).MisfitMm;
    }

    private static LearnedShape DrawnShapeOf(IReadOnlyList<Vec2>? tableMm, StarbugInstrument instrument) =>
        new(tableMm is null ? instrument.Triplet : TripletShape.Of(tableMm), isFromTable: tableMm is not null);

    /// <summary>The root mean square that most of some misfits share, whatever a few of them are.</summary>
    private static double UsualOf(List<double> misfitsMm) => misfitsMm.Count == 0 ? 0 : misfitsMm.Median() / MedianShare;

    /// <summary>A tilted reading has a pose of its own, which is not the shape's. The heading keeps its count of whole turns.</summary>
    private static BugPose PoseOf(LearnedShape shape, Sighting sighting) =>
        TripletFit.Align(shape.Present, sighting.Spots).Pose with { HeadingDeg = sighting.Pose.HeadingDeg };

    private static BugShape TakeVersion(LearnedShape shape)
    {
        shape.Stored = shape.Present;
        var fibresMm = Enumerable.Range(0, TripletShape.Fibres)
            .Select(fibre => new Vec2(Math.Round(shape.Present[fibre].X, 5), Math.Round(shape.Present[fibre].Y, 5)));
        return new BugShape([.. fibresMm], Math.Round(1000 * shape.FromDrawingMm, 2), OffsetAssumed: !shape.IsFromTable);
    }

    private void Reset(Bug bug, IReadOnlyList<Vec2>? tableMm)
    {
        var shape = DrawnShapeOf(tableMm, plate.Instrument);
        shapes[bug.Index] = shape;
        if (calibrations.Latest<BugShape>(CalibrationType, bug.Id) is not { FibresMm.Count: TripletShape.Fibres } version)
            return;

        var stored = TripletShape.Of(version.FibresMm);
        if (version.OffsetAssumed != shape.IsFromTable && TripletFit.Align(shape.Drawn, stored).MisfitMm < AnotherDrawingMm)
        {
            shape.Adopt(stored, frames: 0);
            shape.Stored = shape.Present;
        }
    }

    /// <summary>
    /// Half of a table's error changes the triplet's shape, where the camera sees it. The half that moves the science fibre is taken to be
    /// as large. An error that all three of a bug's fibres share cannot be seen.
    /// </summary>
    private void JudgeTable(double spotNoiseMm)
    {
        var judged = shapes.Where(shape => shape is { IsFromTable: true, Frames: > 0 }).ToList();
        if (judged.Count == 0)
            return;

        usualFromTableMm = UsualOf(judged.ConvertAll(shape => shape.FromDrawingMm));
        var noiseMm = spotNoiseMm * Math.Sqrt(judged.Average(shape => shape.VarianceLeft));
        UsualErrorUm = 1000 * judged[0].Drawn.Leverage * Quadrature.Less(usualFromTableMm, noiseMm);
    }
}
