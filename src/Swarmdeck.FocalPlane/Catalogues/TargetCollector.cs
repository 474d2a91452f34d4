using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>What every format shares: the cut to the field, unusable rows, duplicates and proper motions.</summary>
/// <param name="options">The user's.</param>
/// <param name="field">The field, if its centre is known.</param>
/// <param name="notes">Where warnings go.</param>
/// <param name="placeOf">The words for a place in the file, such as "line 12".</param>
internal sealed class TargetCollector(CatalogueOptions options, FieldCircle? field, Notes notes, Func<long, string> placeOf)
{
    private const int LongestId = 200;
    private const double HighestPriority = 1e9;

    /// <summary>About twice the speed of Barnard's Star, the fastest known.</summary>
    private const double FastestMasPerYr = 20_000;

    /// <summary>The year that a target's position is for.</summary>
    private const double StandardEpoch = 2000;

    private readonly FieldCircle? cut = CutOf(options, field);
    private readonly List<(Target Target, long Place, double? Epoch)> kept = [];
    private string? firstRejection;
    private int rejected;
    private int outside;

    public MotionUnit Motion { get; } = new(options.PmUnit);

    public int RowsRead => kept.Count + rejected + outside;

    /// <summary>False, and the row is counted, if the cut drops it. Ask first, so that such a row allocates nothing.</summary>
    public bool Admits(double raDeg, double decDeg)
    {
        var inside = cut?.Holds(raDeg, decDeg) ?? true;
        if (!inside)
            outside++;
        return inside;
    }

    public void Reject(long place, string cause)
    {
        rejected++;
        firstRejection ??= $"{placeOf(place)}: {cause}";
        notes.Add("unusable rows", $"Left out {placeOf(place)}: {cause}.");
    }

    /// <param name="place">Where it stands in the file.</param>
    /// <param name="target">With proper motions in the file's unit. An empty id is replaced by the row's count.</param>
    /// <param name="epoch">The year of its position, if the file says.</param>
    public void Add(long place, Target target, double? epoch = null)
    {
        if (kept.Count == CatalogueReader.MaxTargets)
        {
            throw new InputTooLargeException(
                $"The catalogue has more than the limit of {CatalogueReader.MaxTargets} targets. Cut it to a field.");
        }

        if (target.Id == "" || target.Id.Any(char.IsControl))
        {
            var cleaned = Notes.OneLine(target.Id).Trim();
            target = target with { Id = cleaned == "" ? $"{RowsRead + 1}" : cleaned };
        }

        if (target.Id.Length > LongestId)
            Reject(place, $"the id is longer than {LongestId} characters");
        else if (target.Priority is < 0 or > HighestPriority)
            Reject(place, $"the priority {target.Priority} is not from 0 to {HighestPriority}");
        else
            kept.Add((target, place, epoch));
    }

    /// <summary>Makes science targets of those at some places.</summary>
    public void ClearRoles(HashSet<long> places)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(kept))
        {
            if (places.Contains(row.Place))
                row.Target = row.Target with { Role = TargetRole.Science };
        }
    }

    public Catalogue Finish(string format)
    {
        if (kept.Count + outside == 0)
        {
            throw new InputException(
                firstRejection is { } first ? $"No row is usable. The first is {first}." : "The file holds no targets.");
        }

        if (kept.Count == 0)
            notes.Add($"None of the {outside} targets lies within {cut!.RadiusDeg}° of RA {cut.RaDeg}, Dec {cut.DecDeg}.");

        var targets = WithMotions();
        NameApart(targets);
        NoteSharedPositions(targets);
        return new Catalogue
        {
            Format = format,
            Targets = targets,
            Warnings = notes.ToList(),
            RaDeg = field?.RaDeg,
            DecDeg = field?.DecDeg,
            RowsRead = RowsRead,
            RowsOutside = outside,
        };
    }

    private static FieldCircle? CutOf(CatalogueOptions options, FieldCircle? field)
    {
        if (options.Cut && field is null)
            throw new InputException("The file has no field centre. Give ra and dec, in degrees.") { Option = "ra" };
        return options.Cut ? field : null;
    }

    private static double SpeedMasPerYr(Target target) => double.Hypot(target.PmRaMasPerYr ?? 0, target.PmDecMasPerYr ?? 0);

    /// <summary>The targets with their motions in mas/yr, and each star that the file gives for another year carried to 2000.0.</summary>
    private List<Target> WithMotions()
    {
        var factor = Motion.Finish(notes);
        var targets = new List<Target>(kept.Count);
        var carried = 0;
        var assumed = 0;
        foreach (var row in kept)
        {
            var target = InMasPerYr(row.Target, factor, row.Place);
            var moves = SpeedMasPerYr(target) > 0;
            if (moves && row.Epoch is null)
            {
                assumed++;
            }
            else if (moves && row.Epoch is { } epoch && epoch != StandardEpoch)
            {
                var (raDeg, decDeg) = ProperMotion.After(target, StandardEpoch - epoch).Angles;
                target = target with { RaDeg = raDeg, DecDeg = decDeg };
                carried++;
            }

            targets.Add(target);
        }

        if (carried > 0)
            notes.Add($"The positions of {carried} stars were carried by their proper motions from the file's epoch to 2000.0.");
        if (assumed > 0)
            notes.Add($"The file gives no epoch for {assumed} stars with proper motions; their positions are taken to be of 2000.0.");
        return targets;
    }

    /// <param name="factor">From the file's unit; 0 drops the motion.</param>
    private Target InMasPerYr(Target target, double factor, long place)
    {
        if (target is { PmRaMasPerYr: null, PmDecMasPerYr: null })
            return target;
        var scaled = target with { PmRaMasPerYr = factor * target.PmRaMasPerYr, PmDecMasPerYr = factor * target.PmDecMasPerYr };
        var impossible = SpeedMasPerYr(scaled) > FastestMasPerYr;
        if (impossible)
            notes.Add("impossible proper motions", $"The proper motion on {placeOf(place)} is faster than any star's, and is ignored.");
        return factor == 0 || impossible ? target with { PmRaMasPerYr = null, PmDecMasPerYr = null } : scaled;
    }

    /// <summary>Numbers each later use of an id, as in <c>M31#2</c>, passing over names that the file itself has.</summary>
    private void NameApart(List<Target> targets)
    {
        var first = new Dictionary<string, (int Index, int Uses)>(targets.Count);
        foreach (var (index, target) in targets.Index())
            first.TryAdd(target.Id, (index, 1));

        for (var i = 0; i < targets.Count; i++)
        {
            var id = targets[i].Id;
            var (index, uses) = first[id];
            if (index == i)
                continue;

            string name;
            do
            {
                uses++;
                name = $"{id}#{uses}";
            }
            while (!first.TryAdd(name, (i, 1)));
            first[id] = (index, uses);
            targets[i] = targets[i] with { Id = name };
            notes.Add(
                "duplicate ids",
                $"Duplicate id {Notes.Quote(id)} on {Place(i)}, first used on {Place(index)}; it is called {Notes.Quote(name)}.");
        }
    }

    private void NoteSharedPositions(List<Target> targets)
    {
        var first = new Dictionary<(int, int), int>(targets.Count);
        foreach (var (i, target) in targets.Index())
        {
            var position = (WholeMas(target.RaDeg), WholeMas(target.DecDeg));
            if (first.TryAdd(position, i))
                continue;
            var other = first[position];
            notes.Add("duplicate positions", $"Duplicate position: {Named(i)} is where {Named(other)} is.");
        }

        string Named(int index) => $"{Notes.Quote(targets[index].Id)} on {Place(index)}";

        static int WholeMas(double degrees) => (int)Math.Round(degrees * MotionUnit.MasPerDeg);
    }

    private string Place(int index) => placeOf(kept[index].Place);
}
