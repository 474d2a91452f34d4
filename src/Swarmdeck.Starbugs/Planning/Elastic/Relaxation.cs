using System.Numerics;
using System.Runtime.CompilerServices;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>Lets the bands move under their forces: gradient descent with momentum on a sum of squared violations.</summary>
internal sealed class Relaxation
{
    private const float Rate = 0.25f;
    private const float Momentum = 0.92f;

    // No knot moves further in one go, so none can jump through a body or an umbilical.
    private const float LongestMove = 0.04f;

    // The length of a walk has a crease along each of the bug's axes, which is rounded off over this width.
    private const float Crease = 0.02f;
    private const float StrongestPull = 0.06f;

    private readonly Bands bands;
    private readonly KnotVectors leaving;
    private readonly KnotVectors arriving;
    private readonly KnotVectors velocities;
    private readonly KnotVectors listedPlaces;
    private readonly Vector2[] homes;
    private readonly Vector2[] axes;
    private bool listIsStale = true;

    public Relaxation(Bands bands)
    {
        this.bands = bands;
        leaving = bands.NewVectors();
        arriving = bands.NewVectors();
        velocities = bands.NewVectors();
        listedPlaces = bands.NewVectors();
        homes = [.. bands.Course.Homes.Select(bands.Scaled)];
        axes = new Vector2[homes.Length];
        Contacts = new Contacts(bands);
        ReadTurns();
    }

    public Contacts Contacts { get; }

    /// <summary>The wanted room beyond the limits, in spacings.</summary>
    public float Margin
    {
        get;
        set => (field, listIsStale) = (value, true);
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
        Contacts.Push(leaving, arriving);
        Move();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pull(float tension, float allowedStep)
    {
        var places = bands.Places;
        var geometry = bands.Course.Geometry;
        var longest = 0f;
        var inset = Contacts.Cushion + Math.Min(Margin, Contacts.Cushion) / 2;
        var patrol = bands.Scaled(geometry.PatrolRadiusMm) - inset;
        var plate = bands.Scaled(geometry.PlateRadiusMm) - inset;
        for (var bug = 0; bug < homes.Length; bug++)
        {
            var axis = Lanes.All(axes[bug]);
            var home = Lanes.All(homes[bug]);
            var walk = Vector<float>.Zero;
            var across = new Lanes(-axis.Y, axis.X);

            // A yielding bug has no goal to hold its band out, and reels it in towards its start.
            var reel = bands.Duties[bug] == Duty.Yield ? tension : 0;
            for (var at = bug * bands.Stride; at < bug * bands.Stride + bands.Steps; at += Lanes.Width)
            {
                var to = places.Load(at + 1);
                var step = to - places.Load(at);
                var forward = step.Dot(axis);
                var sideways = step.Dot(across);
                var length = Vector.Abs(forward) + Vector.Abs(sideways);
                var excess = Lanes.Clamp(length - new Vector<float>(allowedStep), 0, StrongestPull);
                var slope = axis * Lanes.Clamp(forward * (1 / Crease), -1, 1) + across * Lanes.Clamp(sideways * (1 / Crease), -1, 1);
                var pull = step * tension + slope * excess;
                leaving.Store(at, pull);
                arriving.Store(at + 1, Inward(to - home, patrol) + Inward(to, plate) - pull - step * reel);
                walk += length;
            }

            longest = Math.Max(longest, Vector.Sum(walk));
        }

        LongestMeanStep = longest / bands.Steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Inward(Lanes offset, float radius) =>
        offset * Lanes.Clamp(new Vector<float>(radius) / offset.Length - Vector<float>.One, -1, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move()
    {
        var places = bands.Places;
        var drift = Vector<float>.Zero;
        var allButLast = Lanes.Clamp(new Vector<float>(Lanes.Width - 1) - Vector<float>.Indices, 0, 1);
        for (var bug = 0; bug < homes.Length; bug++)
        {
            var first = bug * bands.Stride;
            var duty = bands.Duties[bug];
            for (var at = first + 1; at <= first + bands.Steps; at += Lanes.Width)
            {
                // A bug that must stay is laid by way of home like the rest, and then drawn back, sweeping the other bands aside.
                var place = places.Load(at);
                var move = duty == Duty.Stay
                    ? (Lanes.All(places[first]) - place) * 0.5f
                    : velocities.Load(at) * Momentum + (leaving.Load(at) + arriving.Load(at)) * Rate;
                move *= Lanes.Clamp(new Vector<float>(LongestMove) / move.Length, 0, 1);
                if (duty == Duty.Arrive && at + Lanes.Width > first + bands.Steps)
                    move *= allButLast;
                velocities.Store(at, move);
                places.Store(at, place + move);
                var moved = place + move - listedPlaces.Load(at);
                drift = Vector.MaxNative(drift, moved.Dot(moved));
            }
        }

        listIsStale = Vector.GreaterThanAny(drift, new Vector<float>(Contacts.Skin * Contacts.Skin / 4));
    }
}
