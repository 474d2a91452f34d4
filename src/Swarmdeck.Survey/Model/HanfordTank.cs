using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Model;

/// <summary>Generates the tank: an annulus, radial slots that merge on their way in, and weld seams.</summary>
internal static class HanfordTank
{
    /// <summary>The rim and the annulus are polygons of at least this many sides.</summary>
    private const int RimSides = 72;

    /// <summary>A slot has no bend where either of its parts would be shorter than this.</summary>
    private const double ShortestPartM = 0.05;

    public static Place Generate(SurveyTankSettings tank, double spacingM)
    {
        Check(tank);
        var annulusM = tank.RadiusM + tank.AnnulusWidthM / 2;

        // The annulus needs a corner at the mouth of every slot.
        var sides = tank.SlotCounts[0] * (int)Math.Ceiling((double)RimSides / tank.SlotCounts[0]);
        var annulus = Polyline.Ellipse(default, annulusM, annulusM, tank.EntryDeg, sides);
        List<DrawnLine> lines = [new(annulus, Sampled: false)];

        var bearings = Enumerable.Range(0, tank.SlotCounts[0]).Select(slot => tank.EntryDeg + 360.0 * slot / tank.SlotCounts[0]).ToArray();
        lines.AddRange(bearings.Select(bearing => new DrawnLine([Polar(annulusM, bearing), Polar(tank.RadiusM, bearing)], Sampled: false)));
        var outerM = tank.RadiusM;
        foreach (var (ring, runM) in tank.RunsM.Index())
        {
            var merging = ring + 1 < tank.SlotCounts.Count ? tank.SlotCounts[ring] / tank.SlotCounts[ring + 1] : 1;
            var groups = bearings.Chunk(merging).ToList();
            lines.AddRange(groups.SelectMany(group => group.Select(bearing => Slot(bearing, group.Average(), outerM, outerM - runM))));
            bearings = [.. groups.Select(group => group.Average())];
            outerM -= runM;
        }

        var floor = new Floor([Polyline.Ellipse(default, tank.RadiusM, tank.RadiusM, 0, RimSides)], []);
        return Network.Join(lines, annulus[0], spacingM, [.. Seams(tank)], floor, Georeference.Identity);
    }

    private static void Check(SurveyTankSettings tank)
    {
        const string Key = "settings.tank";
        Require.InRange(tank.RadiusM, 1, 100, $"{Key}.radiusM");
        Require.InRange(tank.AnnulusWidthM, 0.1, 10, $"{Key}.annulusWidthM");
        Require.InRange(tank.EntryDeg, -360, 360, $"{Key}.entryDeg");
        Require.InRange(Math.Min(tank.PlateM.X, tank.PlateM.Y), tank.RadiusM / 20, 1000, $"The shorter side of {Key}.plateM");
        Require.InRange(tank.SlotCounts.Count, 1, 8, $"The length of {Key}.slotCounts");
        if (tank.RunsM.Count != tank.SlotCounts.Count)
        {
            throw new InputException(
                $"{Key}.runsM must have one length for each of the {tank.SlotCounts.Count} slotCounts, not {tank.RunsM.Count}.");
        }

        foreach (var (ring, count) in tank.SlotCounts.Index())
        {
            Require.InRange(count, 2, 360, $"{Key}.slotCounts[{ring}]");
            Require.InRange(tank.RunsM[ring], 0.1, 100, $"{Key}.runsM[{ring}]");
            if (ring > 0 && tank.SlotCounts[ring - 1] % count != 0)
            {
                throw new InputException(
                    $"{Key}.slotCounts[{ring}] must divide the {tank.SlotCounts[ring - 1]} slots that merge into it; {count} does not.");
            }
        }

        if (tank.RunsM.Sum() > tank.RadiusM - 0.1)
        {
            throw new InputException(
                $"{Key}.runsM add up to {tank.RunsM.Sum():0.##} m, and must end 0.1 m short of the radius of {tank.RadiusM:0.##} m.");
        }
    }

    private static Vec2 Polar(double radiusM, double bearingDeg) => Vec2.FromDegrees(bearingDeg) * radiusM;

    /// <summary>A tine of a fork: radial, then slanting in to the stem.</summary>
    private static DrawnLine Slot(double bearingDeg, double stemDeg, double outerM, double innerM)
    {
        var slantM = 2 * Polar(innerM, bearingDeg).DistanceTo(Polar(innerM, stemDeg));
        Vec2[] bend = slantM > ShortestPartM && innerM + slantM < outerM - ShortestPartM ? [Polar(innerM + slantM, bearingDeg)] : [];
        return new DrawnLine([Polar(outerM, bearingDeg), .. bend, Polar(innerM, stemDeg)]);
    }

    /// <summary>The edges of plates laid like bricks: one long seam under each row, and short ones across it.</summary>
    private static IEnumerable<Vec2[]> Seams(SurveyTankSettings tank)
    {
        var rows = (int)(tank.RadiusM / tank.PlateM.Y) + 1;
        var columns = (int)(tank.RadiusM / tank.PlateM.X) + 1;
        for (var row = -rows; row <= rows; row++)
        {
            var y = (row - 0.5) * tank.PlateM.Y;
            var reach = HalfChord(y);
            if (reach > 0)
                yield return [new(-reach, y), new(reach, y)];

            for (var column = -columns; column <= columns; column++)
            {
                var x = (column + (row % 2 == 0 ? 0.5 : 0)) * tank.PlateM.X;
                var bottom = Math.Max(y, -HalfChord(x));
                var top = Math.Min(y + tank.PlateM.Y, HalfChord(x));
                if (bottom < top)
                    yield return [new(x, bottom), new(x, top)];
            }
        }

        double HalfChord(double offsetM) => Math.Sqrt(Math.Max(0, tank.RadiusM * tank.RadiusM - offsetM * offsetM));
    }
}
