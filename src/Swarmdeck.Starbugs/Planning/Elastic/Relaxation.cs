using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>Lets the bands move under their forces: gradient descent with momentum on a sum of squared violations.</summary>
internal sealed class Relaxation
{
    // The share of its force by which a knot moves, and the share of its last move that it repeats. More of either settles long
    // bands sooner, and makes crowded ones ring.
    private const float Rate = 0.25f;
    private const float Momentum = 0.92f;

    /// <summary>No knot moves further in one go, so none can jump through a body or an umbilical.</summary>
    private const float LongestMove = 0.04f;

    /// <summary>The length of a walk has a crease along each of the bug's axes, which is rounded off over this width.</summary>
    private const float Crease = 0.02f;

    /// <summary>Caps the pull on a step that is too long, so that contacts can hold against it.</summary>
    private const float StrongestPull = 0.06f;

    /// <summary>A bug that must stay is drawn this share of the way back to its start in each move.</summary>
    private const float ReturnShare = 0.5f;

    private readonly Bands bands;
    private readonly ContactForces contactForces;

    // The force on each knot, in two parts: from the step that leaves it, and from the step that arrives at it. Kept apart, they
    // let a vector of steps be stored without overlapping the next.
    private readonly KnotVectors leaving;
    private readonly KnotVectors arriving;

    /// <summary>Each knot's last move.</summary>
    private readonly KnotVectors velocities;

    /// <summary>Where each knot was when the contacts were listed.</summary>
    private readonly KnotVectors listedPlaces;

    /// <summary>By bug: the direction of its own x axis, after its turn.</summary>
    private readonly Vector2[] axes;

    private bool listIsStale = true;

    public Relaxation(Bands bands)
    {
        this.bands = bands;
        leaving = bands.NewVectors();
        arriving = bands.NewVectors();
        velocities = bands.NewVectors();
        listedPlaces = bands.NewVectors();
        axes = new Vector2[bands.Model.Count];
        Contacts = new Contacts(bands);
        contactForces = new ContactForces(bands, Contacts);
        ReadTurns();
    }

    public Contacts Contacts { get; }

    /// <summary>The wanted room beyond the limits, in spacings.</summary>
    public float Margin
    {
        get;
        set
        {
            field = value;
            listIsStale = true;
        }
    }

    /// <summary>The mean step of the bug that walks furthest, as of the last <see cref="Advance"/>.</summary>
    public float LongestMeanStep { get; private set; } = float.MaxValue;

    /// <summary>Call after the bands have been changed from outside.</summary>
    public void Restart()
    {
        velocities.Clear();
        listIsStale = true;
        LongestMeanStep = float.MaxValue;
        ReadTurns();
    }

    public void ReadTurns()
    {
        for (var bug = 0; bug < axes.Length; bug++)
            axes[bug] = bands.Axis(bug, bands.TurnsDeg[bug]);
    }

    public void FindContacts()
    {
        Contacts.Find(Margin);
        listedPlaces.CopyFrom(bands.Places);
        listIsStale = false;
    }

    /// <param name="tension">How hard every band pulls itself straight and even.</param>
    /// <param name="allowedStep">Steps that take a longer walk than this are pulled shorter.</param>
    public void Advance(float tension, float allowedStep)
    {
        if (listIsStale)
            FindContacts();
        Pull(tension, allowedStep);
        contactForces.Push(leaving, arriving);
        Move();
    }

    /// <summary>What takes a point back to a circle about the origin, if it is outside: p (r / |p| - 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec2Wide Inward(Vec2Wide point, float radius) => point * Clamp(Wide(radius) / point.Length - Vector<float>.One, -1, 0);

    /// <summary>The sign of a length along an axis, eased through zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> SoftSign(Vector<float> length) => Clamp(length * (1 / Crease), -1, 1);

    /// <summary>Sets the forces that each band puts on itself: tension, the pull on long steps, and its bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pull(float tension, float allowedStep)
    {
        var places = bands.Places;
        var geometry = bands.Model.Geometry;
        var inset = Contacts.Cushion + Math.Min(Margin, Contacts.Cushion) / 2;
        var patrolRadius = bands.Scaled(geometry.PatrolRadiusMm) - inset;
        var plateRadius = bands.Scaled(geometry.PlateRadiusMm) - inset;
        var longestWalk = 0f;
        for (var bug = 0; bug < axes.Length; bug++)
        {
            var axis = Vec2Wide.All(axes[bug]);
            var across = new Vec2Wide(-axis.Y, axis.X);
            var home = Vec2Wide.All(bands.Homes[bug]);
            var walk = Vector<float>.Zero;

            // A yielding bug has no goal to hold its band out, and reels it in towards its start.
            var reel = bands.Duties[bug] == Duty.Yield ? tension : 0;
            var first = bug * bands.Stride;
            for (var knot = first; knot < first + bands.Steps; knot += Vec2Wide.Width)
            {
                var to = places.Load(knot + 1);
                var step = to - places.Load(knot);

                // A step's walk is |forward| + |sideways|, so its gradient is the sum of the two axes, each with its sign.
                var forward = step.Dot(axis);
                var sideways = step.Dot(across);
                var length = Vector.Abs(forward) + Vector.Abs(sideways);
                var gradient = axis * SoftSign(forward) + across * SoftSign(sideways);
                var excess = Clamp(length - Wide(allowedStep), 0, StrongestPull);
                var pull = step * tension + gradient * excess;

                var intoBounds = Inward(to - home, patrolRadius) + Inward(to, plateRadius);
                leaving.Store(knot, pull);
                arriving.Store(knot + 1, intoBounds - pull - step * reel);
                walk += length;
            }

            longestWalk = Math.Max(longestWalk, Vector.Sum(walk));
        }

        LongestMeanStep = longestWalk / bands.Steps;
    }

    /// <summary>Moves every knot but the starts and goals, and notes whether any has outrun the list of contacts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move()
    {
        var places = bands.Places;
        var mostDriftSquared = Vector<float>.Zero;
        var allButLastLane = Clamp(Wide(Vec2Wide.Width - 1) - Vector<float>.Indices, 0, 1);
        for (var bug = 0; bug < axes.Length; bug++)
        {
            var first = bug * bands.Stride;
            var last = first + bands.Steps;
            var duty = bands.Duties[bug];
            for (var knot = first + 1; knot <= last; knot += Vec2Wide.Width)
            {
                // A bug that must stay is laid by way of home like the rest, and then drawn back, sweeping the other bands aside.
                var place = places.Load(knot);
                var move = duty == Duty.Stay
                    ? (Vec2Wide.All(places[first]) - place) * ReturnShare
                    : velocities.Load(knot) * Momentum + (leaving.Load(knot) + arriving.Load(knot)) * Rate;
                move *= Clamp(Wide(LongestMove) / move.Length, 0, 1);
                var holdsGoal = duty == Duty.Arrive && knot + Vec2Wide.Width > last;
                if (holdsGoal)
                    move *= allButLastLane;

                place += move;
                velocities.Store(knot, move);
                places.Store(knot, place);
                mostDriftSquared = Vector.MaxNative(mostDriftSquared, (place - listedPlaces.Load(knot)).LengthSquared);
            }
        }

        // Two knots that each move half of the skin may have closed all of it.
        listIsStale = Vector.GreaterThanAny(mostDriftSquared, Wide(Contacts.Skin * Contacts.Skin / 4));
    }
}
