using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>The pairs of bands that are near each other, and the pushes between them: the clearance kernel, vectorised over time.</summary>
internal sealed class Contacts
{
    /// <summary>Pairs within this of a limit are listed, so the list holds until some knot has moved half as far.</summary>
    public const float Skin = 0.4f;

    /// <summary>Pushes begin this far outside a limit, so that bands under a little strain still keep it.</summary>
    public const float Cushion = 0.02f;

    // Weaker than the cushion, so that one pair's margin is not won by pressing another pair past its limit.
    private const float Nudge = 0.6f * Cushion;

    // A pair that starts or ends within the margin is given more of it by this much a step.
    private const float Widening = 0.015f;

    private readonly Bands bands;
    private readonly Vector2[] homes;
    private readonly Box[] boxes;
    private readonly List<Contact> bodies = [];
    private readonly List<Contact> umbilicals = [];
    private readonly List<TightEnd> tightEnds = [];
    private readonly float umbilical;
    private float margin;

    public Contacts(Bands bands)
    {
        this.bands = bands;
        homes = [.. bands.Course.Homes.Select(bands.Scaled)];
        boxes = new Box[homes.Length];
        umbilical = bands.Scaled(bands.Course.Geometry.UmbilicalSeparationMm);
    }

    public ReadOnlySpan<Contact> Bodies => CollectionsMarshal.AsSpan(bodies);

    public ReadOnlySpan<Contact> Umbilicals => CollectionsMarshal.AsSpan(umbilicals);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(float wantedMargin)
    {
        margin = wantedMargin;
        bodies.Clear();
        umbilicals.Clear();
        tightEnds.Clear();
        var places = bands.Places;
        var stride = bands.Stride;
        var steps = bands.Steps;
        var bodyRange = 1 + margin + Cushion + Skin;
        var umbilicalRange = umbilical + margin / 2 + Cushion;
        for (var a = 0; a < homes.Length; a++)
        {
            var box = (boxes[a] = bands.BoxAbout(a, homes[a])).Grown(bodyRange);
            foreach (var b in bands.Course.Earlier(a))
            {
                if (!box.Meets(boxes[b]) || (bands.Duties[a] == Duty.Stay && bands.Duties[b] == Duty.Stay))
                    continue;
                var homesApart = Lanes.All(homes[a] - homes[b]);
                var farSide = new Vector<float>(bodyRange * (homes[a] - homes[b]).Length());
                for (var step = 0; step < steps; step += Lanes.Width)
                {
                    var from = places.Load(a * stride + step) - places.Load(b * stride + step);
                    var to = places.Load(a * stride + step + 1) - places.Load(b * stride + step + 1);
                    if (Vector.GreaterThanAll(Vector.MinNative(from.Dot(homesApart), to.Dot(homesApart)), farSide))
                        continue;

                    var nearest = from + (to - from) * from.NearestShare(to - from);
                    if (Vector.LessThanAny(nearest.Dot(nearest), new Vector<float>(bodyRange * bodyRange)))
                        AddBodies(a, b, step);
                    if (umbilical > 0 && UmbilicalsNear(from, to, homesApart, umbilicalRange))
                        umbilicals.Add(new Contact(a, b, step, 0, 0));
                }
            }
        }
    }

    /// <summary>Adds the pushes on each step to the knot that it leaves and to the knot where it arrives.</summary>
    public void Push(KnotVectors leaving, KnotVectors arriving)
    {
        PushBodies(leaving, arriving);
        PushUmbilicals(arriving);
        PushTightEnds(arriving);
    }

    /// <summary>A gap under the needed is pushed open in proportion; one that only lacks its margin, never by more than a nudge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Strength(Vector<float> gap, Vector<float> needed, Vector<float> wanted, Vector<float> leverage) =>
        Vector.MaxNative(needed - gap, Vector<float>.Zero)
        + Vector.MaxNative(Vector.MinNative(wanted - Vector.MaxNative(gap, needed), leverage * Nudge), Vector<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool UmbilicalsNear(Lanes from, Lanes to, Lanes homesApart, float range)
    {
        var share = homesApart.NearestShare(to - homesApart);
        var crossing = homesApart + (to - homesApart) * share;
        var reach = new Vector<float>(range) + share * Skin;
        var near = Vector.LessThan(crossing.Dot(crossing), reach * reach);
        var swept = from.Cross(to);
        var passed = Vector.GreaterThan(Vector.MinNative(swept * to.Cross(homesApart), swept * homesApart.Cross(from)), Vector<float>.Zero);
        return (near | passed) != Vector<int>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBodies(int a, int b, int step)
    {
        var places = bands.Places;
        var atA = a * bands.Stride;
        var atB = b * bands.Stride;
        var last = bands.Steps;
        var starts = places[atA] - places[atB];
        var ends = places[atA + last] - places[atB + last];
        var endsFixed = bands.Duties[a] != Duty.Yield && bands.Duties[b] != Duty.Yield;
        var startGap = starts.Length();
        var endGap = endsFixed ? ends.Length() : float.MaxValue;
        bodies.Add(new Contact(a, b, step, startGap + Widening * step, endGap + Widening * (last - 1 - step)));
        if (step == 0 && startGap > 0 && startGap < 1 + margin + Cushion)
            tightEnds.Add(new TightEnd(atA + 1, atB + 1, starts / startGap, startGap + Cushion));
        if (step + Lanes.Width == last && endGap > 0 && endGap < 1 + margin + Cushion)
            tightEnds.Add(new TightEnd(atA + last - 1, atB + last - 1, ends / endGap, endGap + Cushion));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushBodies(KnotVectors leaving, KnotVectors arriving)
    {
        var places = bands.Places;
        var stride = bands.Stride;
        var ramp = Vector<float>.Indices * Widening;
        var widest = new Vector<float>(1 + margin);
        var cushion = new Vector<float>(Cushion);
        foreach (ref readonly var contact in Bodies)
        {
            var a = contact.A * stride + contact.Step;
            var b = contact.B * stride + contact.Step;
            var from = places.Load(a) - places.Load(b);
            var along = places.Load(a + 1) - places.Load(b + 1) - from;
            var share = from.NearestShare(along);
            var nearest = from + along * share;
            var room = Vector.MinNative(new Vector<float>(contact.RoomFromStart) + ramp, new Vector<float>(contact.RoomFromEnd) - ramp);
            var wanted = Vector.MinNative(widest, room) + cushion;
            if (Vector.GreaterThanAll(nearest.Dot(nearest), wanted * wanted))
                continue;

            var gap = nearest.Length;
            var push = nearest * (Strength(gap, Vector.MinNative(Vector<float>.One, room) + cushion, wanted, Vector<float>.One) / gap);
            var late = push * share;
            leaving.Add(a, push - late);
            leaving.Subtract(b, push - late);
            arriving.Add(a + 1, late);
            arriving.Subtract(b + 1, late);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushUmbilicals(KnotVectors arriving)
    {
        var places = bands.Places;
        var stride = bands.Stride;
        var least = new Vector<float>(umbilical + margin / 2);
        foreach (ref readonly var contact in Umbilicals)
        {
            var a = contact.A * stride + contact.Step + 1;
            var b = contact.B * stride + contact.Step + 1;
            var homesApart = Lanes.All(homes[contact.A] - homes[contact.B]);
            var along = places.Load(a) - places.Load(b) - homesApart;
            var share = homesApart.NearestShare(along);
            var crossing = homesApart + along * share;
            var wanted = least + share * Cushion;
            if (Vector.GreaterThanAll(crossing.Dot(crossing), wanted * wanted))
                continue;

            // The crossing moves by only its share of the bugs' motion, so the push is the motion that would clear it.
            var gap = crossing.Length;
            var leverage = Lanes.Clamp(share, 0.1f, 1);
            var push = crossing * (Strength(gap, new Vector<float>(umbilical) + share * Cushion, wanted, leverage) / (gap * leverage));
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
        foreach (var (a, b, direction, wanted) in tightEnds)
        {
            var push = direction * Math.Max(0, wanted - Vector2.Dot(bands.Places[a] - bands.Places[b], direction));
            arriving[a] += push;
            arriving[b] -= push;
        }
    }

    /// <summary>Two bugs that are near during the <see cref="Lanes.Width"/> steps from <paramref name="Step"/>.</summary>
    /// <param name="RoomFromStart">The most distance that can be asked of them at that step, given how near they start.</param>
    /// <param name="RoomFromEnd">The same, given how near they end.</param>
    internal readonly record struct Contact(int A, int B, int Step, float RoomFromStart, float RoomFromEnd);

    private readonly record struct TightEnd(int KnotA, int KnotB, Vector2 Direction, float Wanted);
}
