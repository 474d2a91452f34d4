using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>What every format shares: the cut to the field, unusable rows, missing values, duplicates and proper motions.</summary>
/// <param name="options">The user's.</param>
/// <param name="field">The field, if its centre is known.</param>
/// <param name="notes">Where warnings go.</param>
/// <param name="placeOf">The words for a place in the file, such as "line 12".</param>
internal sealed class TargetCollector(CatalogueOptions options, FieldCircle? field, Notes notes, Func<long, string> placeOf)
{
    /// <summary>The year that a target's position is for.</summary>
    public const double StandardEpoch = 2000;

    private const int LongestId = 200;
    private const double HighestPriority = 1e9;

    /// <summary>About twice the speed of Barnard's Star, the fastest known.</summary>
    private const double FastestMasPerYr = 20_000;

    /// <summary>Hardly a star has a magnitude of exactly 0, so in this many rows it stands for "unknown".</summary>
    private const int FewestZeroMags = 3;

    /// <summary>
    /// Keeping a target costs far more than counting it. So past this many, which few fields have, a file that is over the limit or too
    /// large for the memory is found out before the time and the memory are spent.
    /// </summary>
    private const int MostUncounted = 100_000;

    private const int TargetsPerMemoryCheck = 20_000;
    private const string MemoryAdvice = "Allow more memory, or give a smaller radiusDeg.";

    /// <summary>Measured: a target with its id and its row here.</summary>
    private const long KeptBytesPerTarget = 330;

    /// <summary>Measured: the lists and tables of <see cref="Finish"/>, and the field as it is packed for the store.</summary>
    private const long FinishingBytesPerTarget = 130;

    private readonly List<(Target Target, long Place, double? Priority, double? Epoch)> kept = [];
    private string? firstRejection;
    private int rejected;
    private int outside;
    private int unkept;

    public MotionUnit Motion { get; } = new(options.PmUnit);

    public MissingMarks Marks { get; } = new(placeOf);

    /// <summary>Null if every target is kept.</summary>
    public FieldCircle? Cut { get; } = CutOf(options, field);

    public bool LowerFirst { get; init; } = options.PriorityOrder == PriorityOrder.LowerFirst;

    /// <summary>What to add to the warning that the file gives no epoch.</summary>
    public string? EpochAdvice { get; init; }

    /// <summary>Whether a preview has seen all that it needs.</summary>
    public bool HasEnough => Cut is null && kept.Count >= options.MostUncutTargets;

    /// <summary>Rows outside the field that the file's reader has left out itself.</summary>
    public long SiftedOut { get; set; }

    public int RowsRead => kept.Count + rejected + Outside;

    private int Outside => (int)Math.Min(outside + SiftedOut, int.MaxValue - kept.Count - rejected);

    /// <summary>False, and the row is counted, if the cut drops it. Ask first, so that such a row allocates nothing.</summary>
    public bool Admits(double raDeg, double decDeg)
    {
        var inside = Cut?.Holds(raDeg, decDeg) ?? true;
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

    /// <summary>A row with a missing-value mark for its position is no fault: a fibre map has one for each idle fibre.</summary>
    public void SkipMarked(long place, double mark)
    {
        rejected++;
        firstRejection ??= $"{placeOf(place)}: the position is the missing-value mark {mark}";
        Marks.Count("no position, and so as no target", place, mark);
    }

    /// <param name="place">Where it stands in the file.</param>
    /// <param name="target">With proper motions in the file's unit. An empty id is replaced by the row's count.</param>
    /// <param name="priority">As the file gives it, if it does.</param>
    /// <param name="epoch">The year of its position, if the file says.</param>
    public void Add(long place, Target target, double? priority, double? epoch = null)
    {
        if (kept.Count + unkept == options.MostTargets)
        {
            throw new InputTooLargeException(
                $"The catalogue has more than the limit of {options.MostTargets} targets. Cut it to a field.");
        }

        // Others may be taking memory at the same time.
        if (!options.CountsFirst && kept.Count > 0 && kept.Count % TargetsPerMemoryCheck == 0)
        {
            var bytes = KeptBytesPerTarget * TargetsPerMemoryCheck + FinishingBytesPerTarget * kept.Count;
            MemoryBudget.Require(bytes, $"Keeping more than {kept.Count:N0} targets", MemoryAdvice);
        }

        if (target.Id == "" || target.Id.Any(char.IsControl))
        {
            var cleaned = Notes.OneLine(target.Id).Trim();
            target = target with { Id = cleaned == "" ? $"{RowsRead + 1}" : cleaned };
        }

        if (target.Id.Length > LongestId)
            Reject(place, $"the id is longer than {LongestId} characters");
        else if (priority is < 0 or > HighestPriority)
            Reject(place, $"the priority {priority} is not from 0 to {HighestPriority}");
        else if (options.CountsFirst && kept.Count == MostUncounted)
            unkept++;
        else
            kept.Add((WithoutMarks(target, place) with { Priority = priority ?? 1 }, place, priority, epoch));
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

    public static void RequireMemoryFor(int targets) => MemoryBudget.Require(
        (KeptBytesPerTarget + FinishingBytesPerTarget) * targets, $"A catalogue of {targets:N0} targets", MemoryAdvice);

    /// <exception cref="OnlyCountedException">The file must be read again.</exception>
    public Catalogue Finish(string format)
    {
        if (unkept > 0)
            throw new OnlyCountedException(kept.Count + unkept);

        if (kept.Count + Outside == 0)
        {
            throw new InputException(
                firstRejection is { } first ? $"No row is usable. The first is {first}." : "The file holds no targets.");
        }

        if (kept.Count == 0)
            notes.Add($"None of the {Outside} targets lies within {Cut!.RadiusDeg}° of RA {Cut.RaDeg}, Dec {Cut.DecDeg}.");

        var targets = WithMotions();
        if (LowerFirst)
            PriorityOrder.Reverse(targets, kept.ConvertAll(row => row.Priority));
        DropZeroMags(targets);
        Marks.Finish(notes);
        NameApart(targets);
        NoteSharedPositions(targets);
        return new Catalogue
        {
            Format = format,
            Targets = targets,
            Warnings = notes.ToList(),
            RaDeg = field?.RaDeg,
            DecDeg = field?.DecDeg,
            PositionAngleDeg = options.PositionAngleDeg,
            RowsRead = RowsRead,
            RowsOutside = Outside,
        };
    }

    private static FieldCircle? CutOf(CatalogueOptions options, FieldCircle? field)
    {
        if (options.Cut && field is null)
            throw new InputException("The file has no field centre. Give ra and dec.") { Option = "ra" };
        return options.Cut || options.MostUncutTargets is not null ? field : null;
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
            if ((options.Epoch ?? row.Epoch) is not { } epoch)
            {
                assumed += moves ? 1 : 0;
                targets.Add(target);
                continue;
            }

            target = target with { CataloguePosition = new DatedPosition(target.RaDeg, target.DecDeg, epoch) };
            if (moves && epoch != StandardEpoch)
            {
                var (raDeg, decDeg) = ProperMotion.After(target, StandardEpoch - epoch).Angles;
                target = target with { RaDeg = raDeg, DecDeg = decDeg };
                carried++;
            }

            targets.Add(target);
        }

        NoteEpochs(carried, assumed);
        return targets;
    }

    private void NoteEpochs(int carried, int assumed)
    {
        if (options.Epoch is { } chosen && kept.Find(row => row.Epoch is not null && row.Epoch != chosen).Epoch is { } overruled)
            notes.Add($"The file gives the epoch {overruled}, but the option's {chosen} is used.");
        if (carried > 0)
            notes.Add($"The positions of {carried} stars were carried by their proper motions from the file's epoch to 2000.0.");
        if (assumed > 0)
        {
            notes.Add(
                $"The file gives no epoch for {assumed} stars with proper motions; their positions are taken to be of 2000.0, "
                + $"and the option epoch gives another. {EpochAdvice}".TrimEnd());
        }
    }

    private Target WithoutMarks(Target target, long place)
    {
        if (MissingMarks.InMotion(target.PmRaMasPerYr, target.PmDecMasPerYr) is { } mark)
        {
            Marks.Count("no proper motion", place, mark);
            target = target with { PmRaMasPerYr = null, PmDecMasPerYr = null };
        }

        if (target.Mag is not { } mag || !MissingMarks.IsMagMark(mag))
            return target;

        // Sky has no magnitude, so a format that demands one needs no warning.
        if (target.Role != TargetRole.Sky)
            Marks.Count("no magnitude", place, mag);
        return target with { Mag = null };
    }

    private void DropZeroMags(List<Target> targets)
    {
        var zeros = Enumerable.Range(0, targets.Count).Where(i => targets[i] is { Mag: 0, Role: not TargetRole.Sky }).ToList();
        foreach (var i in zeros.Count < FewestZeroMags ? [] : zeros)
        {
            targets[i] = targets[i] with { Mag = null };
            Marks.Count("no magnitude", kept[i].Place, 0);
        }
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

/// <summary>A reading with <see cref="CatalogueOptions.CountsFirst"/> found more targets than it kept.</summary>
internal sealed class OnlyCountedException(int targets) : Exception
{
    public int Targets => targets;
}
