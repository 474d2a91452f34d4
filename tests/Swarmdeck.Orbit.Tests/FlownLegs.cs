using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Swarmdeck.Orbit.Tests;

/// <param name="MissMPerS">What is left between the collector's orbit and the target's, as the delta-v that would close it.</param>
internal sealed record FlownCost(double DeltaVMPerS, double MissMPerS);

/// <summary>
/// Flies a planned leg by numerical integration under J2, with none of the estimate's formulas. The collector burns onto the planned drift
/// orbit, coasts, and burns onto whatever orbit the target then has. Each manoeuvre is the cheapest set of impulses within one revolution.
/// </summary>
internal static class FlownLegs
{
    /// <summary>With this step, fourth-order Runge-Kutta keeps a low orbit's size to some metres a month.</summary>
    private const double StepS = 20;

    /// <summary>The times in a revolution at which an impulse may be given, and at which the elements are averaged.</summary>
    private const int Slots = 36;

    private const int Shots = 12;
    private const int Reweighings = 200;

    public static FlownCost Fly(TrackedOrbit from, TrackedOrbit to, MeanOrbit drift, double departureS, double arrivalS)
    {
        var periodS = drift.PeriodS;
        var onDrift = State.Of(TrackedOrbit.Coasting(drift, departureS).At(departureS));
        var first = Manoeuvre(State.Of(from.At(departureS)), onDrift, periodS);

        // Both manoeuvres lie within the leg, so each takes a revolution from the coast.
        var coastS = arrivalS - departureS - periodS;
        var second = Manoeuvre(Coast(first.End, coastS - periodS), Coast(State.Of(to.At(departureS)), coastS), periodS);
        return new FlownCost(first.Cost.DeltaVMPerS + second.Cost.DeltaVMPerS, second.Cost.MissMPerS);
    }

    /// <summary>Shoots: what the flown impulses miss of the goal's averaged orbit is added to the change that they are asked for.</summary>
    private static (State End, FlownCost Cost) Manoeuvre(State start, State goal, double periodS)
    {
        var wanted = Averaged(Coast(goal, periodS));
        var pole = (start.R.Cross(start.V).Unit + goal.R.Cross(goal.V).Unit).Unit;
        var impulses = new Vec3[Slots];
        for (var shot = 0; ; shot++)
        {
            var effects = new Matrix[Slots];
            var state = start;
            var asked = Vector.Build.Dense(5);
            for (var slot = 0; slot < Slots; slot++)
            {
                effects[slot] = EffectAt(state with { V = state.V + impulses[slot] / 2 }, pole);
                asked += effects[slot] * Vector.Build.Dense([impulses[slot].X, impulses[slot].Y, impulses[slot].Z]);
                state = Coast(state with { V = state.V + impulses[slot] }, periodS / Slots);
            }

            var miss = Project(wanted, pole) - Project(Averaged(state), pole);
            if (shot == Shots)
                return (state, new FlownCost(1000 * impulses.Sum(impulse => impulse.Length), 1000 * miss.L2Norm()));

            // The last shots keep the impulses' places, so that they settle.
            impulses = Cheapest(effects, asked + miss, impulses, shot < Shots / 2 ? Reweighings : 1);
        }
    }

    /// <summary>The impulses of least total size that make a change, by iteratively reweighted least squares.</summary>
    private static Vec3[] Cheapest(Matrix[] effects, Vector change, Vec3[] guess, int rounds)
    {
        var grams = Array.ConvertAll(effects, effect => effect.TransposeAndMultiply(effect));
        var impulses = guess;
        for (var round = 0; round < rounds; round++)
        {
            var weights = Array.ConvertAll(impulses, impulse => impulse.Length + 1e-7);
            var price = grams.Zip(weights, (gram, weight) => weight * gram).Aggregate((sum, one) => sum + one).Solve(change);
            var made = effects.Zip(weights, (effect, weight) => weight * effect.TransposeThisAndMultiply(price));
            impulses = [.. made.Select(one => new Vec3(one[0], one[1], one[2]))];
        }

        return impulses;
    }

    /// <summary>The change of the five elements for each km/s of impulse along x, y and z.</summary>
    private static Matrix EffectAt(State state, Vec3 pole)
    {
        const double Nudge = 1e-5;
        var before = Project(Shape.Of(state), pole);
        Vec3[] axes = [new(Nudge, 0, 0), new(0, Nudge, 0), new(0, 0, Nudge)];
        return Matrix.Build.DenseOfColumnVectors(
            axes.Select(axis => (Project(Shape.Of(state with { V = state.V + axis }), pole) - before) / Nudge));
    }

    /// <summary>An orbit as five numbers near a plane, each scaled to about the km/s that changes it.</summary>
    private static Vector Project(Shape shape, Vec3 pole)
    {
        const double SpeedKmPerS = 7.5;
        var one = pole.Perpendicular();
        var other = pole.Cross(one);
        var normal = shape.Normal.Unit;
        return SpeedKmPerS * Vector.Build.Dense(
        [
            Math.Log(shape.AxisKm) / 2, normal.Dot(one), normal.Dot(other),
            shape.Eccentricity.Dot(one) / 2, shape.Eccentricity.Dot(other) / 2,
        ]);
    }

    /// <summary>The mean of the osculating orbit over the revolution about a state, which takes out J2's short-period terms.</summary>
    private static Shape Averaged(State middle)
    {
        var stepS = Math.Tau * Math.Sqrt(Math.Pow(Shape.Of(middle).AxisKm, 3) / Earth.MuKm3PerS2) / Slots;
        var state = Coast(middle, -stepS * (Slots - 1) / 2);
        var sum = default(Shape);
        for (var slot = 0; slot < Slots; slot++)
        {
            var now = Shape.Of(state);
            sum = new Shape(sum.AxisKm + now.AxisKm / Slots, sum.Normal + now.Normal / Slots, sum.Eccentricity + now.Eccentricity / Slots);
            state = Coast(state, stepS);
        }

        return sum;
    }

    private static State Coast(State state, double durationS)
    {
        var steps = (int)Math.Ceiling(Math.Abs(durationS) / StepS);
        var h = durationS / steps;
        var (r, v) = state;
        for (var step = 0; step < steps; step++)
        {
            var a1 = Gravity(r);
            var a2 = Gravity(r + h / 2 * v);
            var a3 = Gravity(r + h / 2 * v + h * h / 4 * a1);
            var a4 = Gravity(r + h * v + h * h / 2 * a2);
            r += h * v + h * h / 6 * (a1 + a2 + a3);
            v += h / 6 * (a1 + 2 * a2 + 2 * a3 + a4);
        }

        return new State(r, v);
    }

    private static Vec3 Gravity(Vec3 r)
    {
        var r2 = r.LengthSquared;
        var bulge = 1.5 * Earth.J2 * Earth.RadiusKm * Earth.RadiusKm / r2;
        var along = 1 + bulge * (1 - 5 * r.Z * r.Z / r2);
        return -Earth.MuKm3PerS2 / (r2 * Math.Sqrt(r2)) * new Vec3(along * r.X, along * r.Y, (along + 2 * bulge) * r.Z);
    }

    private readonly record struct State(Vec3 R, Vec3 V)
    {
        public static State Of(OrbitState state) => new(state.PositionKm, state.VelocityKmPerS);
    }

    private readonly record struct Shape(double AxisKm, Vec3 Normal, Vec3 Eccentricity)
    {
        public static Shape Of(State state)
        {
            var (r, v) = state;
            var momentum = r.Cross(v);
            var axisKm = 1 / (2 / r.Length - v.LengthSquared / Earth.MuKm3PerS2);
            return new Shape(axisKm, momentum.Unit, v.Cross(momentum) / Earth.MuKm3PerS2 - r.Unit);
        }
    }
}
