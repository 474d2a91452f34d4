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
    private const double FastestMasPerYr = 20_000;

    private readonly FieldCircle? cut = !options.Cut ? null
        : field ?? throw new InputException("The file has no field centre. Give ra and dec, in degrees.") { Option = "ra" };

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
        outside += inside ? 0 : 1;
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
            target = target with { Id = Notes.OneLine(target.Id).Trim() is { Length: > 0 } id ? id : $"{RowsRead + 1}" };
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
        foreach (ref var kept in CollectionsMarshal.AsSpan(this.kept))
            kept.Target = places.Contains(kept.Place) ? kept.Target with { Role = TargetRole.Science } : kept.Target;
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

    // A target's position is of epoch 2000.0, so a star that the file gives for another year is carried there.
    private List<Target> WithMotions()
    {
        var factor = Motion.Finish(notes);
        var carried = 0;
        var assumed = 0;
        var targets = this.kept.ConvertAll(kept =>
        {
            var target = kept.Target;
            if (target is { PmRaMasPerYr: null, PmDecMasPerYr: null })
                return target;

            var east = factor * target.PmRaMasPerYr;
            var north = factor * target.PmDecMasPerYr;
            var speed = double.Hypot(east ?? 0, north ?? 0);
            if (speed > FastestMasPerYr)
            {
                notes.Add(
                    "impossible proper motions", $"The proper motion on {placeOf(kept.Place)} is faster than any star's, and is ignored.");
            }

            if (factor == 0 || speed > FastestMasPerYr)
                return target with { PmRaMasPerYr = null, PmDecMasPerYr = null };

            target = target with { PmRaMasPerYr = east, PmDecMasPerYr = north };
            assumed += speed > 0 && kept.Epoch is null ? 1 : 0;
            if (speed == 0 || kept.Epoch is not ({ } epoch and not 2000))
                return target;

            carried++;
            var (raDeg, decDeg) = ProperMotion.After(target, 2000 - epoch).Angles;
            return target with { RaDeg = raDeg, DecDeg = decDeg };
        });

        if (carried > 0)
            notes.Add($"The positions of {carried} stars were carried by their proper motions from the file's epoch to 2000.0.");
        if (assumed > 0)
            notes.Add($"The file gives no epoch for {assumed} stars with proper motions; their positions are taken to be of 2000.0.");
        return targets;
    }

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
            while (!first.TryAdd(name = $"{id}#{++uses}", (i, 1)))
                continue;
            first[id] = (index, uses);
            targets[i] = targets[i] with { Id = name };
            notes.Add(
                "duplicate ids",
                $"Duplicate id {Notes.Quote(id)} on {Place(i)}, first used on {Place(index)}; it is called {Notes.Quote(name)}.");
        }
    }

    private void NoteSharedPositions(List<Target> targets)
    {
        const double MasPerDeg = 3.6e6;
        var first = new Dictionary<(int, int), int>(targets.Count);
        foreach (var (i, target) in targets.Index())
        {
            var position = ((int)Math.Round(target.RaDeg * MasPerDeg), (int)Math.Round(target.DecDeg * MasPerDeg));
            if (first.TryAdd(position, i))
                continue;
            var other = first[position];
            notes.Add("duplicate positions", $"Duplicate position: {Named(i)} is where {Named(other)} is.");
        }

        string Named(int index) => $"{Notes.Quote(targets[index].Id)} on {Place(index)}";
    }

    private string Place(int index) => placeOf(kept[index].Place);
}
