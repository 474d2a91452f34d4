using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Geometry;

/// <summary>The tables and the scratch space that all the <see cref="Seating"/>s of one search share. It is for one thread.</summary>
internal sealed class Plate
{
    /// <summary>Cells are no smaller than for this many to a robot, so that a plate of fine fibres has small tables too.</summary>
    private const int MostCellsPerRobot = 6;

    private readonly double cellsPerMm;
    private readonly double focalLengthMm;
    private readonly Vec2[] centresMm;
    private readonly double[] innerMm2;
    private readonly double[] outerMm2;

    /// <summary>By cell: the robots that reach some of it, nearest first.</summary>
    private readonly int[][] near;

    public Plate(PlateRules rules)
    {
        Rules = rules;
        var patrols = rules.Reach.Patrols;
        centresMm = [.. patrols.Select(patrol => patrol.CentreMm)];
        innerMm2 = [.. patrols.Select(patrol => patrol.InnerMm * patrol.InnerMm)];
        outerMm2 = [.. patrols.Select(patrol => patrol.OuterMm * patrol.OuterMm)];
        focalLengthMm = SkyVector.ArcsecPerRadian / rules.Optics.PlateScaleArcsecPerMm;
        LeastCosine = double.CosPi(rules.RadiusDeg / 180);
        SeparationMm2 = rules.Reach.SeparationMm * rules.Reach.SeparationMm;

        // An empty border of cells spares the searches any test of the edge.
        var cellMm = Math.Max(rules.Reach.SeparationMm, 2 * rules.RadiusMm / Math.Sqrt(MostCellsPerRobot * patrols.Count));
        cellsPerMm = 1 / cellMm;
        Columns = (int)(2 * rules.RadiusMm * cellsPerMm) + 3;
        var homes = new PointGrid(centresMm, cellMm);
        var widestMm = patrols.Max(patrol => patrol.OuterMm) + cellMm / Math.Sqrt(2);
        near = [.. Enumerable.Range(0, Columns * Columns).Select(NearTo)];
        Chain = new RobotChain(patrols.Count);

        int[] NearTo(int cell)
        {
            var middleMm = new Vec2(cell % Columns - 0.5, cell / Columns - 0.5) * cellMm - new Vec2(rules.RadiusMm, rules.RadiusMm);
            return [.. homes.Within(middleMm, widestMm).OrderBy(robot => centresMm[robot].DistanceTo(middleMm))];
        }
    }

    public PlateRules Rules { get; }

    public int Robots => centresMm.Length;

    public int Columns { get; }

    /// <summary>Of the angle from a field's axis to any target on its plate.</summary>
    public double LeastCosine { get; }

    public double SeparationMm2 { get; }

    public RobotChain Chain { get; }

    /// <summary>As <see cref="PlateProjection.Gnomonic"/> does, from standard coordinates on the plate's own axes.</summary>
    public Vec2 ToMm(Vec2 standard)
    {
        var tangent2 = standard.LengthSquared;
        return standard * (focalLengthMm * (1 + (Rules.Optics.Distortion3 + Rules.Optics.Distortion5 * tangent2) * tangent2));
    }

    public int CellOf(Vec2 placeMm) => ColumnOf(placeMm.Y) * Columns + ColumnOf(placeMm.X);

    /// <summary>Every robot that reaches a place, among some that do not.</summary>
    public int[] RobotsNear(Vec2 placeMm) => near[CellOf(placeMm)];

    public double TravelMm2(int robot, Vec2 placeMm) => (placeMm - centresMm[robot]).LengthSquared;

    public bool Reaches(int robot, Vec2 placeMm) =>
        TravelMm2(robot, placeMm) is var mm2 && mm2 <= outerMm2[robot] && mm2 >= innerMm2[robot];

    private int ColumnOf(double mm) => Math.Clamp((int)((mm + Rules.RadiusMm) * cellsPerMm) + 1, 1, Columns - 2);
}

/// <summary>The state of a breadth-first search for a chain of robots, each of which takes over the target of the one before.</summary>
internal sealed class RobotChain(int robots)
{
    private readonly long[] seenIn = new long[robots];
    private long search;

    public int[] Queue { get; } = new int[robots];

    /// <summary>By robot: the one whose target it would take, or <see cref="Seating.None"/> if it would take the new one.</summary>
    public int[] Relieves { get; } = new int[robots];

    public int Count { get; private set; }

    public void Begin()
    {
        search++;
        Count = 0;
    }

    public bool Has(int robot) => seenIn[robot] == search;

    public void Add(int robot, int relieves)
    {
        seenIn[robot] = search;
        Relieves[robot] = relieves;
        Queue[Count++] = robot;
    }
}
