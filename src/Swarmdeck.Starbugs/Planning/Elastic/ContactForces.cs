using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>
/// The pushes between bands that are in contact: the clearance kernel, with one step of time in each lane. Places are relative, bug A
/// minus bug B, as in <see cref="Clearance"/>, and lengths are in spacings, so bodies touch at 1.
/// </summary>
internal sealed class ContactForces(Bands bands, Contacts contacts)
{
    /// <summary>Weaker than the cushion, so that one pair's margin is not won by pressing another pair past its limit.</summary>
    private const float Nudge = 0.6f * Contacts.Cushion;

    /// <summary>Near the anchors the bugs hardly move the umbilicals, and the push would grow without bound.</summary>
    private const float LeastLeverage = 0.1f;

    /// <summary>Adds the pushes on each step to the knot that it leaves and to the knot where it arrives.</summary>
    public void Push(KnotVectors leaving, KnotVectors arriving)
    {
        PushBodies(leaving, arriving);
        PushUmbilicals(arriving);
        PushTightEnds(arriving);
    }

    /// <summary>A gap under the needed is pushed open in proportion; one that only lacks its margin, never by more than a nudge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Strength(Vector<float> gap, Vector<float> needed, Vector<float> wanted, Vector<float> leverage)
    {
        var forLimit = Vector.MaxNative(needed - gap, Vector<float>.Zero);
        var marginLacking = wanted - Vector.MaxNative(gap, needed);
        var forMargin = Vector.MaxNative(Vector.MinNative(marginLacking, leverage * Nudge), Vector<float>.Zero);
        return forLimit + forMargin;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushBodies(KnotVectors leaving, KnotVectors arriving)
    {
        var places = bands.Places;
        var stride = bands.Stride;
        var wideningByLane = Vector<float>.Indices * Contacts.Widening;
        var withFullMargin = Wide(1 + contacts.Margin);
        var cushion = Wide(Contacts.Cushion);
        foreach (ref readonly var contact in contacts.Bodies)
        {
            var a = contact.A * stride + contact.Step;
            var b = contact.B * stride + contact.Step;
            var from = places.Load(a) - places.Load(b);
            var along = places.Load(a + 1) - places.Load(b + 1) - from;
            var share = from.NearestShare(along);
            var nearest = from + along * share;
            var room = Vector.MinNative(Wide(contact.RoomFromStart) + wideningByLane, Wide(contact.RoomFromEnd) - wideningByLane);
            var wanted = Vector.MinNative(withFullMargin, room) + cushion;
            if (Vector.GreaterThanAll(nearest.LengthSquared, wanted * wanted))
                continue;

            var gap = nearest.Length;
            var needed = Vector.MinNative(Vector<float>.One, room) + cushion;
            var push = nearest * (Strength(gap, needed, wanted, Vector<float>.One) / gap);

            // The nearest point is (1 - share) of the step's first knot plus share of its second, so they split the push likewise.
            var onArrival = push * share;
            var onLeaving = push - onArrival;
            leaving.Add(a, onLeaving);
            leaving.Subtract(b, onLeaving);
            arriving.Add(a + 1, onArrival);
            arriving.Subtract(b + 1, onArrival);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushUmbilicals(KnotVectors arriving)
    {
        var places = bands.Places;
        var stride = bands.Stride;
        var homes = bands.Homes;
        var limit = Wide(contacts.UmbilicalLimit);
        var withMargin = Wide(contacts.UmbilicalLimit + contacts.Margin / 2);
        foreach (ref readonly var contact in contacts.Umbilicals)
        {
            var a = contact.A * stride + contact.Step + 1;
            var b = contact.B * stride + contact.Step + 1;

            // The share runs from 0 at the anchors to 1 at the bugs.
            var homesApart = Vec2Wide.All(homes[contact.A] - homes[contact.B]);
            var along = places.Load(a) - places.Load(b) - homesApart;
            var share = homesApart.NearestShare(along);
            var nearest = homesApart + along * share;
            var cushion = share * Contacts.Cushion;
            var wanted = withMargin + cushion;
            if (Vector.GreaterThanAll(nearest.LengthSquared, wanted * wanted))
                continue;

            // The nearest point moves by only its share of the bugs' motion, so the push is the motion that would clear it.
            var gap = nearest.Length;
            var leverage = Clamp(share, LeastLeverage, 1);
            var push = nearest * (Strength(gap, limit + cushion, wanted, leverage) / (gap * leverage));
            arriving.Add(a, push);
            arriving.Subtract(b, push);
        }
    }

    /// <summary>
    /// A pair that starts or ends at its limit must move directly apart there; the push on a step is too weak so near its end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushTightEnds(KnotVectors arriving)
    {
        foreach (var (a, b, direction, wanted) in contacts.TightEnds)
        {
            var apart = Vector2.Dot(bands.Places[a] - bands.Places[b], direction);
            var push = direction * Math.Max(0, wanted - apart);
            arriving[a] += push;
            arriving[b] -= push;
        }
    }
}
