using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>
/// Every bug's path as an elastic band through shared knots of time. Knot 0 is the start, and step k runs from knot k to knot
/// k + 1. Lengths are in spacings (the least distance between centres), so the method's constants suit any instrument.
/// </summary>
internal sealed class Bands
{
    /// <summary>A plan's places are rounded to a tenth of a micron.</summary>
    private const double UnitsPerMm = 1e4;

    /// <summary>A knot is shaken within a square of one spacing over this: enough to break a tie, and too little to matter.</summary>
    private const float ShakeDivisor = 100;

    public Bands(RoutingModel model, Duty[] duties, int steps)
    {
        Model = model;
        Duties = duties;
        Steps = steps;
        Stride = steps + Vec2Wide.Width;
        Homes = [.. model.Homes.Select(Scaled)];
        Places = NewVectors();
        TurnsDeg = new double[model.Count];
    }

    public RoutingModel Model { get; }

    public Duty[] Duties { get; }

    /// <summary>A multiple of <see cref="Vec2Wide.Width"/>.</summary>
    public int Steps { get; }

    /// <summary>Knot k of a bug is at index bug * Stride + k, here and in every array laid out alike.</summary>
    public int Stride { get; }

    public Vector2[] Homes { get; }

    public KnotVectors Places { get; }

    /// <summary>How far each bug turns before the walking begins.</summary>
    public double[] TurnsDeg { get; }

    public KnotVectors NewVectors() => new(Model.Count * Stride);

    public float Scaled(double mm) => (float)(mm / Model.Geometry.SpacingMm);

    public Vector2 Scaled(Vec2 mm) => new(Scaled(mm.X), Scaled(mm.Y));

    /// <summary>The direction of a bug's own x axis after a turn.</summary>
    public Vector2 Axis(int bug, double turnDeg)
    {
        var axis = Model.AxisAfter(bug, turnDeg);
        return new Vector2((float)axis.X, (float)axis.Y);
    }

    /// <summary>A knot as it would stand in a plan: starts and goals exact, the rest to a tenth of a micron.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec2 PlaceMm(int bug, int knot)
    {
        if (knot == 0 || Duties[bug] == Duty.Stay)
            return Model.Starts[bug];
        if (knot == Steps && Duties[bug] == Duty.Arrive)
            return Model.Goals[bug];
        var place = Places[bug * Stride + knot];
        var unitsPerSpacing = Model.Geometry.SpacingMm * UnitsPerMm;
        return new Vec2(Math.Round(place.X * unitsPerSpacing) / UnitsPerMm, Math.Round(place.Y * unitsPerSpacing) / UnitsPerMm);
    }

    public Vec2[][] PathsMm()
    {
        var paths = new Vec2[Model.Count][];
        for (var bug = 0; bug < paths.Length; bug++)
        {
            paths[bug] = new Vec2[Steps + 1];
            for (var knot = 0; knot <= Steps; knot++)
                paths[bug][knot] = PlaceMm(bug, knot);
        }

        return paths;
    }

    /// <summary>
    /// Lays the first guess. By way of home, bodies may overlap but umbilicals never tangle: as all bugs slide home together, each
    /// pair moves along the very segment that the umbilical rule keeps clear. So the bands begin on the right side of each other.
    /// </summary>
    /// <param name="random">Shakes the knots a little, so that no pair is left exactly head on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lay(bool viaHome, Random random)
    {
        var places = Places;
        for (var bug = 0; bug < Model.Count; bug++)
        {
            var start = Scaled(Model.Starts[bug]);
            var home = Homes[bug];
            var end = Duties[bug] switch
            {
                Duty.Arrive => Scaled(Model.Goals[bug]),
                Duty.Yield when viaHome => home,
                _ => start,
            };
            var middle = viaHome ? home : (start + end) / 2;
            for (var knot = 0; knot <= Steps; knot++)
            {
                var halves = 2f * knot / Steps;
                var place = halves < 1 ? Vector2.Lerp(start, middle, halves) : Vector2.Lerp(middle, end, halves - 1);
                var isEnd = knot == 0 || knot == Steps;
                var shake = isEnd ? default : new Vector2(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f) / ShakeDivisor;
                places[bug * Stride + knot] = shake + place;
            }
        }
    }

    /// <summary>How far a bug walks, along its own axes, if its x axis points this way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Walk(int bug, Vector2 axis)
    {
        var along = Vec2Wide.All(axis);
        var sum = Vector<float>.Zero;
        for (var at = bug * Stride; at < bug * Stride + Steps; at += Vec2Wide.Width)
        {
            var step = Places.Load(at + 1) - Places.Load(at);
            sum += Vector.Abs(along.Dot(step)) + Vector.Abs(along.Cross(step));
        }

        return Vector.Sum(sum);
    }

    /// <summary>The box about a bug's band and its home.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box BoxAbout(int bug)
    {
        var least = Homes[bug];
        var most = least;
        for (var at = bug * Stride; at <= bug * Stride + Steps; at++)
        {
            least = Vector2.MinNative(least, Places[at]);
            most = Vector2.MaxNative(most, Places[at]);
        }

        return new Box(least, most);
    }

    public void CopyFrom(Bands other)
    {
        Places.CopyFrom(other.Places);
        other.TurnsDeg.CopyTo(TurnsDeg, 0);
    }
}
