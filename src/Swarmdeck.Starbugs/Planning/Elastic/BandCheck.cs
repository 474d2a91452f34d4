using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>Checks bands in double precision, as they would stand in a plan. The forces only suggest; this decides.</summary>
internal static class BandCheck
{
    /// <summary>The pairs that break a limit, lazily. A bug that leaves its patrol disc or the plate is paired with itself.</summary>
    public static IEnumerable<(int A, int B)> Clashes(Bands bands, Contacts contacts, double marginMm = 0)
    {
        var bodies = contacts.Bodies.Length;
        for (var k = 0; k < bodies + contacts.Umbilicals.Length; k++)
        {
            var contact = k < bodies ? contacts.Bodies[k] : contacts.Umbilicals[k - bodies];
            if (!IsClear(bands, contact, marginMm))
                yield return (contact.A, contact.B);
        }

        for (var bug = 0; bug < bands.Model.Count; bug++)
        {
            if (!InBounds(bands, bug))
                yield return (bug, bug);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsClear(Bands bands, Contact contact, double marginMm)
    {
        var a = contact.A;
        var b = contact.B;
        var first = contact.Step;
        var clearance = bands.Model.Between(a, b, marginMm);
        var from = bands.PlaceMm(a, first) - bands.PlaceMm(b, first);
        for (var knot = first + 1; knot <= first + Vec2Wide.Width; knot++)
        {
            var to = bands.PlaceMm(a, knot) - bands.PlaceMm(b, knot);
            if (!clearance.Allows(from, to))
                return false;
            from = to;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool InBounds(Bands bands, int bug)
    {
        var first = bug * bands.Stride;
        var stays = bands.Duties[bug] == Duty.Stay;
        for (var knot = 1; knot <= bands.Steps; knot++)
        {
            // The contacts of a bug that is still being drawn back to its start were found for the wrong place.
            var astray = stays && (bands.Places[first + knot] - bands.Places[first]).Length() > Contacts.Cushion / 2;
            if (astray || !bands.Model.CanStand(bug, bands.PlaceMm(bug, knot)))
                return false;
        }

        return true;
    }
}
