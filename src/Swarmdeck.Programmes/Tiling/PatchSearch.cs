using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>Some neighbouring fields, with their visits and those around them that have no field yet.</summary>
/// <param name="Places">By visit: x, y and z of its direction, one after another.</param>
/// <param name="Ranks">By visit: from 0 for the least wanted to 1 for the most.</param>
internal sealed record PatchJob(PlateRules Rules, double[] Places, float[] Ranks, IReadOnlyList<Tile> Tiles, PatchOrders Orders);

/// <summary>What to do with a patch.</summary>
/// <param name="Sweeps">How much work to spend on each field.</param>
/// <param name="FixedAngleDeg">The position angle of every field; null to choose.</param>
internal sealed record PatchOrders(int Seed, int Sweeps, double? FixedAngleDeg)
{
    /// <summary>New fields are added until they have this many visits in all, as long as each has the least gain.</summary>
    public int WantedGain { get; init; }

    public int LeastGain { get; init; } = 1;
}

/// <summary>Fits more visits into a patch's fields, by moving visits among the fields and the fields over the sky.</summary>
/// <remarks>
/// Visits that have no field are in the pool. Three kinds of step mostly keep its size, and so wander until one of them can shrink it:
/// a pooled visit takes the place of one that is in its way; a seated visit goes to another field that has room; and a field is aimed
/// elsewhere, hands what it loses to the other fields, and takes what it can from the pool. Fields so drift onto the crowded places,
/// which need many visits, while between them their rims still cover the sparse ones.
/// </remarks>
internal sealed class PatchSearch
{
    // Steps for each field in a sweep. These and the numbers below did best of five sets on the Shapley supercluster.
    private const int AimsPerSweep = 12;
    private const double SwapsPerFibre = 1;
    private const double WandersPerFibre = 0.4;

    /// <summary>A new aim that loses one visit is taken with the chance exp(-1 / this).</summary>
    private const double AimTemperature = 0.1;

    /// <summary>In ranks. It leaves the pool with mostly the least wanted visits, and still lets any be swapped.</summary>
    private const double RankTemperature = 0.25;

    // Of the new aims: the shares that leap to a pooled visit, and that only turn the field. The rest are nudges.
    private const double LeapShare = 0.2;
    private const double TurnShare = 0.05;

    /// <summary>In plate radii. Nudges are spread evenly in their logarithm, from this up to one.</summary>
    private const double LeastNudge = 0.005;

    // A new field is the best of some tries about pooled visits, and then of some nudges.
    private const int NewFieldTries = 8;
    private const int NewFieldNudges = 10;

    private readonly PatchJob job;
    private readonly Plate plate;
    private readonly SkyVector[] places;
    private readonly Random random;
    private readonly List<Seating> fields = [];
    private readonly List<int> pool;

    // What a trial aim has done so far: the places in the pool that it took, and the visits that it gave up.
    private readonly List<int> taken = [];
    private readonly List<int> stranded = [];
    private readonly List<int> lost = [];
    private readonly List<(Seating Field, int Visit)> rehomed = [];
    private Seating trial;

    private PatchSearch(PatchJob job)
    {
        this.job = job;
        plate = new Plate(job.Rules);
        places = MemoryMarshal.Cast<double, SkyVector>(job.Places).ToArray();
        random = new Random(job.Orders.Seed);
        trial = new Seating(plate, default);

        var isSeated = new bool[places.Length];
        foreach (var tile in job.Tiles)
        {
            var field = new Seating(plate, tile.Aim);
            foreach (var (visit, robot) in tile.Visits.Zip(tile.Robots))
                isSeated[visit] = field.TryAdd(visit, places[visit], robot);
            fields.Add(field);
        }

        pool = [.. Enumerable.Range(0, places.Length).Where(visit => !isSeated[visit])];
        random.Shuffle(CollectionsMarshal.AsSpan(pool));
    }

    public static List<Tile> Run(PatchJob job, CancellationToken cancellation)
    {
        var search = new PatchSearch(job);
        search.AddFields(cancellation);
        for (var turn = 0; turn < job.Orders.Sweeps * search.fields.Count; turn++)
        {
            cancellation.ThrowIfCancellationRequested();
            search.WorkOn(turn % search.fields.Count);
        }

        return [.. search.fields.Where(field => field.Count > 0).Select(field => Tile.Of(field) with { Loss = search.LossOf(field) })];
    }

    private void AddFields(CancellationToken cancellation)
    {
        for (var gained = 0; gained < job.Orders.WantedGain && pool.Count > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            var aim = BestNewAim();
            var gain = GainAt(aim);
            if (gain < job.Orders.LeastGain)
                return;

            DropTakenFromPool();
            fields.Add(trial);
            trial = new Seating(plate, default);
            gained += gain;
        }
    }

    private Aim BestNewAim()
    {
        Aim best = default;
        var bestGain = -1;
        for (var attempt = 0; attempt < NewFieldTries + NewFieldNudges && bestGain < job.Rules.Capacity; attempt++)
        {
            var aim = attempt < NewFieldTries ? AnyAimAtPool() : best.Nudged(0.5 * job.Rules.RadiusDeg * random.NextDouble(), random);
            if (GainAt(aim) is var gain && gain <= bestGain)
                continue;
            best = aim;
            bestGain = gain;
        }

        return best;
    }

    private Aim AnyAimAtPool() =>
        Aim.At(places[pool[random.Next(pool.Count)]], job.Orders.FixedAngleDeg ?? 0)
            .Nudged(job.Rules.RadiusDeg * random.NextDouble(), random);

    private int GainAt(Aim aim)
    {
        trial.Reset(aim);
        FillTrial();
        return taken.Count;
    }

    private void WorkOn(int index)
    {
        for (var step = 0; step < AimsPerSweep; step++)
            Reaim(index);
        for (var step = 0; step < WandersPerFibre * job.Rules.Capacity; step++)
            Wander(fields[index]);
        for (var step = 0; step < SwapsPerFibre * job.Rules.Capacity && pool.Count > 0; step++)
            Swap(random.Next(pool.Count));
    }

    private void Reaim(int index)
    {
        var aim = fields[index].Aim;
        var choice = random.NextDouble();
        var allowedLoss = (int)(-AimTemperature * Math.Log(1 - random.NextDouble()));
        if (choice < LeapShare && pool.Count > 0)
            TryAim(index, AnyAimAtPool(), allowedLoss);
        else if (choice > 1 - TurnShare && job.Orders.FixedAngleDeg is null)
            TryAim(index, aim with { PositionAngleDeg = random.Next(360) }, allowedLoss: -1);
        else
            TryAim(index, aim.Nudged(job.Rules.RadiusDeg * Math.Pow(LeastNudge, random.NextDouble()), random), allowedLoss);
    }

    /// <param name="allowedLoss">The most by which the pool may grow. With -1 it must shrink.</param>
    private void TryAim(int index, Aim aim, int allowedLoss)
    {
        var field = fields[index];
        trial.Reset(aim);
        lost.Clear();
        for (var robot = 0; robot < plate.Robots; robot++)
        {
            if (field.Held[robot] is var visit and not Seating.None && !trial.TryAdd(visit, places[visit], robot))
                lost.Add(visit);
        }

        FillTrial();
        if (!TryRehomeLost(field, mostStranded: taken.Count + allowedLoss))
        {
            UndoRehoming();
            return;
        }

        DropTakenFromPool();
        pool.AddRange(stranded);
        fields[index] = trial;
        trial = field;
    }

    private void FillTrial()
    {
        taken.Clear();
        var pooled = CollectionsMarshal.AsSpan(pool);
        for (var at = 0; at < pooled.Length && !trial.IsFull; at++)
        {
            if (trial.TryAdd(pooled[at], places[pooled[at]]))
                taken.Add(at);
        }
    }

    private void DropTakenFromPool()
    {
        // From the back, so that no place that is still to be dropped is moved.
        for (var i = taken.Count - 1; i >= 0; i--)
            DropFromPool(taken[i]);
    }

    private void DropFromPool(int at)
    {
        pool[at] = pool[^1];
        pool.RemoveAt(pool.Count - 1);
    }

    /// <summary>False as soon as too many have found no other field.</summary>
    private bool TryRehomeLost(Seating from, int mostStranded)
    {
        rehomed.Clear();
        stranded.Clear();
        for (var i = 0; i < lost.Count && stranded.Count <= mostStranded; i++)
        {
            if (SeatElsewhere(lost[i], from) is { } home)
                rehomed.Add((home, lost[i]));
            else
                stranded.Add(lost[i]);
        }

        return stranded.Count <= mostStranded;
    }

    private void UndoRehoming()
    {
        foreach (var (field, visit) in rehomed)
            field.Remove(visit);
    }

    private Seating? SeatElsewhere(int visit, Seating from)
    {
        var all = CollectionsMarshal.AsSpan(fields);
        var at = random.Next(all.Length);
        for (var tried = 0; tried < all.Length; tried++)
        {
            at = at + 1 == all.Length ? 0 : at + 1;
            if (all[at] != from && all[at].TryAdd(visit, places[visit]))
                return all[at];
        }

        return null;
    }

    private void Wander(Seating field)
    {
        var visit = field.Held[random.Next(plate.Robots)];
        if (visit != Seating.None && SeatElsewhere(visit, field) is not null)
            field.Remove(visit);
    }

    /// <summary>Seats a pooled visit where there is room, or else in place of one other, in a random field where that is enough.</summary>
    private void Swap(int at)
    {
        var visit = pool[at];
        (Seating? Field, int Robot, Vec2 PlaceMm) chosen = default;
        var choices = 0;
        foreach (var field in CollectionsMarshal.AsSpan(fields))
        {
            if (!field.TryProject(places[visit], out var placeMm))
                continue;

            var crowding = field.Crowding(placeMm, most: 2, out var robot);
            if (crowding == 0 && field.TrySeat(visit, placeMm))
            {
                DropFromPool(at);
                return;
            }

            if (crowding == 0)
                robot = field.AnyBusyRobotAt(placeMm, random);
            if (crowding < 2 && robot != Seating.None && random.Next(++choices) == 0)
                chosen = (field, robot, placeMm);
        }

        if (chosen.Field is null)
            return;

        var fall = job.Ranks[chosen.Field.Held[chosen.Robot]] - job.Ranks[visit];
        var isWanted = fall <= 0 || random.NextDouble() < Math.Exp(-fall / RankTemperature);
        if (isWanted && chosen.Field.TryReplace(chosen.Robot, visit, chosen.PlaceMm, out var evicted))
            pool[at] = evicted;
    }

    private int LossOf(Seating field)
    {
        lost.Clear();
        lost.AddRange(Tile.Of(field).Visits);
        TryRehomeLost(field, mostStranded: lost.Count);
        UndoRehoming();
        return stranded.Count;
    }
}
