using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Programmes.Geometry;

/// <summary>
/// One field in a search: which robot holds which target, with each target in its robot's reach and no two too close. Targets are the
/// search's own numbers.
/// </summary>
internal sealed class Seating
{
    public const int None = -1;

    /// <summary>
    /// A search for a free robot gives up after looking past this many. Longer chains are rare, and failures are most of the cost.
    /// </summary>
    private const int MostRelieved = 12;

    private readonly Plate plate;
    private readonly int[] held;
    private readonly Vec2[] placesMm;

    // The robots whose targets are in each of the plate's cells form a linked list.
    private readonly int[] firstInCell;
    private readonly int[] nextInCell;

    // The field's centre, and the directions on the sky of the plate's +x and +y.
    private SkyVector axis;
    private SkyVector across;
    private SkyVector up;

    public Seating(Plate plate, Aim aim)
    {
        this.plate = plate;
        held = new int[plate.Robots];
        placesMm = new Vec2[plate.Robots];
        nextInCell = new int[plate.Robots];
        firstInCell = new int[plate.Columns * plate.Columns];
        Reset(aim);
    }

    public Aim Aim { get; private set; }

    public int Count { get; private set; }

    public bool IsFull => Count >= plate.Rules.Capacity;

    /// <summary>By robot: its target, or <see cref="None"/>.</summary>
    public ReadOnlySpan<int> Held => held;

    /// <summary>Empties it, and points it somewhere else.</summary>
    public void Reset(Aim aim)
    {
        Array.Fill(held, None);
        Array.Fill(firstInCell, None);
        Count = 0;
        Aim = aim;
        axis = aim.Axis();
        var east = SkyVector.EastAt(aim.RaDeg);
        var north = axis.Cross(east);
        var turn = Vec2.FromDegrees(aim.PositionAngleDeg + plate.Rules.Optics.RotationDeg);
        across = east * turn.X - north * turn.Y;
        up = east * turn.Y + north * turn.X;
    }

    /// <summary>False for a direction that is off the plate.</summary>
    public bool TryProject(in SkyVector direction, out Vec2 placeMm)
    {
        var depth = direction.Dot(axis);
        if (depth < plate.LeastCosine)
        {
            placeMm = default;
            return false;
        }

        placeMm = plate.ToMm(new Vec2(direction.Dot(across), direction.Dot(up)) * (1 / depth));
        return true;
    }

    /// <summary>Seats a target if it is on the plate, has room, and a robot can be freed for it.</summary>
    /// <param name="likelyRobot">Is tried first.</param>
    public bool TryAdd(int target, in SkyVector direction, int likelyRobot = None) =>
        !IsFull && TryProject(direction, out var placeMm) && Crowding(placeMm, most: 1, out _) == 0
            && TrySeat(target, placeMm, likelyRobot);

    /// <summary>How many targets are too near a place, counted up to a limit.</summary>
    /// <param name="robot">That of one of them.</param>
    public int Crowding(Vec2 placeMm, int most, out int robot)
    {
        robot = None;
        var count = 0;
        var middle = plate.CellOf(placeMm);
        for (var row = middle - plate.Columns; row <= middle + plate.Columns; row += plate.Columns)
        {
            for (var cell = row - 1; cell <= row + 1; cell++)
            {
                for (var other = firstInCell[cell]; other != None; other = nextInCell[other])
                {
                    if ((placesMm[other] - placeMm).LengthSquared >= plate.SeparationMm2)
                        continue;
                    robot = other;
                    if (++count == most)
                        return count;
                }
            }
        }

        return count;
    }

    /// <summary>Finds a robot for a place that has room, passing other targets along from robot to robot if it must.</summary>
    public bool TrySeat(int target, Vec2 placeMm, int likelyRobot = None)
    {
        if (IsFull)
            return false;

        var chain = plate.Chain;
        chain.Begin();
        var isEasy = likelyRobot != None && held[likelyRobot] == None && plate.Reaches(likelyRobot, placeMm);
        if (isEasy)
            chain.Add(likelyRobot, relieves: None);

        var free = isEasy ? likelyRobot : Offer(placeMm, None);
        for (var next = 0; free == None && next < Math.Min(chain.Count, MostRelieved); next++)
            free = Offer(placesMm[chain.Queue[next]], chain.Queue[next]);
        if (free == None)
            return false;

        while (chain.Relieves[free] is var relieved and not None)
        {
            var passedMm = placesMm[relieved];
            Put(free, Lift(relieved), passedMm);
            free = relieved;
        }

        Put(free, target, placeMm);
        return true;
    }

    /// <summary>Gives a robot's place to another target. False, with nothing changed, if no robot can be freed for that.</summary>
    public bool TryReplace(int robot, int target, Vec2 placeMm, out int evicted)
    {
        var formerMm = placesMm[robot];
        evicted = Lift(robot);
        if (TrySeat(target, placeMm, robot))
            return true;

        Put(robot, evicted, formerMm);
        return false;
    }

    /// <summary>A random one of the robots near a place, if it reaches it and has a target; otherwise <see cref="None"/>.</summary>
    public int AnyBusyRobotAt(Vec2 placeMm, Random random)
    {
        var near = plate.RobotsNear(placeMm);
        var robot = near.Length == 0 ? None : near[random.Next(near.Length)];
        return robot != None && held[robot] != None && plate.Reaches(robot, placeMm) ? robot : None;
    }

    public void Remove(int target) => Lift(Held.IndexOf(target));

    /// <summary>
    /// Exchanges targets between robots, idle ones too, until no exchange lessens the sum of the squares of their reaches. Then
    /// (a - b) . (home a - home b) is positive for every pair that could exchange, so neither reaches across the other.
    /// </summary>
    public void Untangle()
    {
        for (var changed = true; changed;)
        {
            changed = false;
            for (var robot = 0; robot < held.Length; robot++)
            {
                if (held[robot] == None || BestExchange(robot) is not (>= 0 and var other))
                    continue;

                var ownMm = placesMm[robot];
                var otherMm = placesMm[other];
                var own = Lift(robot);
                if (held[other] != None)
                    Put(robot, Lift(other), otherMm);
                Put(other, own, ownMm);
                changed = true;
            }
        }
    }

    private int BestExchange(int robot)
    {
        const double RoundingMm2 = 1e-6;
        var best = None;
        var bestGainMm2 = RoundingMm2;
        var ownMm = placesMm[robot];
        foreach (var other in plate.RobotsNear(ownMm))
        {
            var isBusy = held[other] != None;
            if (!plate.Reaches(other, ownMm) || (isBusy && !plate.Reaches(robot, placesMm[other])))
                continue;

            var gainMm2 = plate.TravelMm2(robot, ownMm) - plate.TravelMm2(other, ownMm);
            if (isBusy)
                gainMm2 += plate.TravelMm2(other, placesMm[other]) - plate.TravelMm2(robot, placesMm[other]);
            if (gainMm2 <= bestGainMm2)
                continue;
            best = other;
            bestGainMm2 = gainMm2;
        }

        return best;
    }

    /// <summary>Adds to the chain the robots that reach a place, up to the first that is free, which it gives.</summary>
    private int Offer(Vec2 placeMm, int holder)
    {
        foreach (var robot in plate.RobotsNear(placeMm))
        {
            if (plate.Chain.Has(robot) || !plate.Reaches(robot, placeMm))
                continue;
            plate.Chain.Add(robot, relieves: holder);
            if (held[robot] == None)
                return robot;
        }

        return None;
    }

    private void Put(int robot, int target, Vec2 placeMm)
    {
        held[robot] = target;
        placesMm[robot] = placeMm;
        ref var first = ref firstInCell[plate.CellOf(placeMm)];
        nextInCell[robot] = first;
        first = robot;
        Count++;
    }

    private int Lift(int robot)
    {
        ref var link = ref firstInCell[plate.CellOf(placesMm[robot])];
        while (link != robot)
            link = ref nextInCell[link];
        link = nextInCell[robot];

        var target = held[robot];
        held[robot] = None;
        Count--;
        return target;
    }
}
