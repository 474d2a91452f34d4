using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>Two bugs that are near during the <see cref="Vec2Wide.Width"/> steps from <paramref name="Step"/>.</summary>
/// <param name="RoomFromStart">The most distance that can be asked of their bodies at that step, given how near they start.</param>
/// <param name="RoomFromEnd">The same, given how near they end.</param>
internal readonly record struct Contact(int A, int B, int Step, float RoomFromStart = 0, float RoomFromEnd = 0);

/// <summary>The knots next to a pair's starts or goals, where those are within the margin.</summary>
/// <param name="Direction">From B to A at those starts or goals.</param>
/// <param name="Wanted">How far apart in that direction the knots should be.</param>
internal readonly record struct TightEnd(int KnotA, int KnotB, Vector2 Direction, float Wanted);

/// <summary>Lists which bands are near each other, and when, so that only those need be pushed and checked. In spacings.</summary>
internal sealed class Contacts(Bands bands)
{
    /// <summary>Pairs within this of a limit are listed, so the list holds until some knot has moved half as far.</summary>
    public const float Skin = 0.4f;

    /// <summary>Pushes begin this far outside a limit, so that bands under a little strain still keep it.</summary>
    public const float Cushion = 0.02f;

    /// <summary>A pair that starts or ends within the margin is given more of it by this much a step.</summary>
    public const float Widening = 0.015f;

    private readonly Box[] boxes = new Box[bands.Model.Count];
    private readonly List<Contact> bodies = [];
    private readonly List<Contact> umbilicals = [];
    private readonly List<TightEnd> tightEnds = [];

    /// <summary>The least distance between umbilicals; zero where there is no such rule.</summary>
    public float UmbilicalLimit { get; } = bands.Scaled(bands.Model.Geometry.UmbilicalSeparationMm);

    /// <summary>The margin that the lists were made for.</summary>
    public float Margin { get; private set; }

    public ReadOnlySpan<Contact> Bodies => CollectionsMarshal.AsSpan(bodies);

    public ReadOnlySpan<Contact> Umbilicals => CollectionsMarshal.AsSpan(umbilicals);

    public ReadOnlySpan<TightEnd> TightEnds => CollectionsMarshal.AsSpan(tightEnds);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(float margin)
    {
        Margin = margin;
        bodies.Clear();
        umbilicals.Clear();
        tightEnds.Clear();
        var bodyRange = 1 + margin + Cushion + Skin;
        var umbilicalRange = UmbilicalLimit + margin / 2 + Cushion;
        for (var a = 0; a < boxes.Length; a++)
        {
            boxes[a] = bands.BoxAbout(a);
            var reach = boxes[a].Grown(bodyRange);
            foreach (var b in bands.Model.Earlier(a))
            {
                if (reach.Meets(boxes[b]) && (bands.Duties[a] != Duty.Stay || bands.Duties[b] != Duty.Stay))
                    FindBetween(a, b, bodyRange, umbilicalRange);
            }
        }
    }

    /// <summary>Whether, in any lane, the umbilicals end a step near each other or pass through each other in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool UmbilicalsNear(Vec2Wide from, Vec2Wide to, Vec2Wide homesApart, float range)
    {
        // A point of an umbilical moves by only its share of the bug's motion, and so needs only that share of the skin.
        var along = to - homesApart;
        var share = homesApart.NearestShare(along);
        var nearest = homesApart + along * share;
        var reach = Wide(range) + share * Skin;
        var near = Vector.LessThan(nearest.LengthSquared, reach * reach);

        // The origin is inside the swept triangle (from, to, homesApart) if all three sides turn the same way about it.
        var swept = from.Cross(to);
        var sameWay = Vector.MinNative(swept * to.Cross(homesApart), swept * homesApart.Cross(from));
        var passed = Vector.GreaterThan(sameWay, Vector<float>.Zero);
        return (near | passed) != Vector<int>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FindBetween(int a, int b, float bodyRange, float umbilicalRange)
    {
        var places = bands.Places;
        var firstOfA = a * bands.Stride;
        var firstOfB = b * bands.Stride;
        var homeOffset = bands.Homes[a] - bands.Homes[b];
        var homesApart = Vec2Wide.All(homeOffset);
        var ownSides = Wide(bodyRange * homeOffset.Length());
        for (var step = 0; step < bands.Steps; step += Vec2Wide.Width)
        {
            var from = places.Load(firstOfA + step) - places.Load(firstOfB + step);
            var to = places.Load(firstOfA + step + 1) - places.Load(firstOfB + step + 1);

            // While two bugs keep well to their own sides of each other, neither bodies nor umbilicals can meet.
            if (Vector.GreaterThanAll(Vector.MinNative(from.Dot(homesApart), to.Dot(homesApart)), ownSides))
                continue;

            var along = to - from;
            var nearest = from + along * from.NearestShare(along);
            if (Vector.LessThanAny(nearest.LengthSquared, Wide(bodyRange * bodyRange)))
                AddBodies(a, b, step);
            if (UmbilicalLimit > 0 && UmbilicalsNear(from, to, homesApart, umbilicalRange))
                umbilicals.Add(new Contact(a, b, step));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBodies(int a, int b, int step)
    {
        var places = bands.Places;
        var firstOfA = a * bands.Stride;
        var firstOfB = b * bands.Stride;
        var last = bands.Steps;
        var startsApart = places[firstOfA] - places[firstOfB];
        var endsApart = places[firstOfA + last] - places[firstOfB + last];
        var endsAreFixed = bands.Duties[a] != Duty.Yield && bands.Duties[b] != Duty.Yield;
        var startGap = startsApart.Length();
        var endGap = endsAreFixed ? endsApart.Length() : float.MaxValue;
        bodies.Add(new Contact(a, b, step, startGap + Widening * step, endGap + Widening * (last - 1 - step)));

        if (step == 0 && IsTight(startGap))
            tightEnds.Add(new TightEnd(firstOfA + 1, firstOfB + 1, startsApart / startGap, startGap + Cushion));
        if (step + Vec2Wide.Width == last && IsTight(endGap))
            tightEnds.Add(new TightEnd(firstOfA + last - 1, firstOfB + last - 1, endsApart / endGap, endGap + Cushion));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsTight(float gap) => gap > 0 && gap < 1 + Margin + Cushion;
}
