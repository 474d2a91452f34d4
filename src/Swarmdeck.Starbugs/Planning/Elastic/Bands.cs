using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>
/// Every bug's path as an elastic band through shared knots of time. Knot 0 is the start, and step k runs from knot k to knot
/// k + 1. Lengths are in spacings (the least distance between centres), so the method's constants suit any instrument.
/// </summary>
internal sealed class Bands
{
    public Bands(Course course, Duty[] duties, int steps)
    {
        Course = course;
        Duties = duties;
        Steps = steps;
        Stride = steps + Lanes.Width;
        Places = NewVectors();
        TurnsDeg = new double[course.Count];
    }

    public Course Course { get; }

    public Duty[] Duties { get; }

    /// <summary>A multiple of <see cref="Lanes.Width"/>.</summary>
    public int Steps { get; }

    /// <summary>Knot k of a bug is at index bug * Stride + k, here and in every array laid out alike.</summary>
    public int Stride { get; }

    public KnotVectors Places { get; }

    /// <summary>How far each bug turns before the walking begins.</summary>
    public double[] TurnsDeg { get; }

    public KnotVectors NewVectors() => new(Course.Count * Stride);

    public float Scaled(double mm) => (float)(mm / Course.Geometry.SpacingMm);

    public Vector2 Scaled(Vec2 mm) => new(Scaled(mm.X), Scaled(mm.Y));

    /// <summary>The direction of a bug's own x axis after a turn.</summary>
    public Vector2 Axis(int bug, double turnDeg)
    {
        var axis = Vec2.FromDegrees(Course.Robots[bug].StartHeadingDeg + turnDeg);
        return new Vector2((float)axis.X, (float)axis.Y);
    }

    /// <summary>A knot as it would stand in a plan: starts and goals exact, the rest to a tenth of a micron.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec2 PlaceMm(int bug, int knot)
    {
        if (knot == 0 || Duties[bug] == Duty.Stay)
            return Course.Starts[bug];
        if (knot == Steps && Duties[bug] == Duty.Arrive)
            return Course.Goals[bug];
        var place = Places[bug * Stride + knot];
        var scale = Course.Geometry.SpacingMm * 1e4;
        return new Vec2(Math.Round(place.X * scale) / 1e4, Math.Round(place.Y * scale) / 1e4);
    }

    public Vec2[][] PathsMm()
    {
        var paths = new Vec2[Course.Count][];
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
        for (var bug = 0; bug < Course.Count; bug++)
        {
            var start = Scaled(Course.Starts[bug]);
            var home = Scaled(Course.Homes[bug]);
            var end = Duties[bug] switch
            {
                Duty.Arrive => Scaled(Course.Goals[bug]),
                Duty.Yield when viaHome => home,
                _ => start,
            };
            var middle = viaHome ? home : (start + end) / 2;
            for (var knot = 0; knot <= Steps; knot++)
            {
                var share = 2f * knot / Steps;
                var shake = knot == 0 || knot == Steps
                    ? default
                    : new Vector2(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f) / 100;
                places[bug * Stride + knot] =
                    shake + (share < 1 ? Vector2.Lerp(start, middle, share) : Vector2.Lerp(middle, end, share - 1));
            }
        }
    }

    /// <summary>How far a bug walks, along its own axes, if its x axis points this way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Walk(int bug, Vector2 axis)
    {
        var along = Lanes.All(axis);
        var sum = Vector<float>.Zero;
        for (var at = bug * Stride; at < bug * Stride + Steps; at += Lanes.Width)
        {
            var step = Places.Load(at + 1) - Places.Load(at);
            sum += Vector.Abs(along.Dot(step)) + Vector.Abs(along.Cross(step));
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box BoxAbout(int bug, Vector2 home)
    {
        var least = home;
        var most = home;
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
