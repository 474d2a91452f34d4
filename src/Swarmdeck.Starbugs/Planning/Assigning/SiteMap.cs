using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning.Assigning;

/// <summary>A place where a bug may end: a target or a parking place.</summary>
/// <param name="Target">Its index in the request, or -1 for a parking place.</param>
/// <param name="Weight">What it is worth; 0 for a parking place.</param>
internal readonly record struct Site(Vec2 PlaceMm, int Target = -1, double Weight = 0, TargetRole Role = TargetRole.Science)
{
    public bool IsTarget => Target >= 0;
}

/// <summary>The sites of one field, and which bugs may take which.</summary>
internal sealed class SiteMap
{
    /// <summary>Goals keep this far inside every limit, so that a bug placed to within its tolerance still keeps them.</summary>
    private const double UsualInsetMm = 0.02;

    /// <summary>A file that binds every target was made to the limits themselves, and the usual inset would only cost it targets.</summary>
    private const double BoundInsetMm = 0.0005;

    // A target of no priority is still worth more than an idle fibre: this share of the least priority that there is.
    private const double LeastWeightShare = 0.1;

    // A fibre that a quota asks for outweighs all the targets that could be in its way.
    private const double QuotaBonus = 10;

    // Subpriorities add at most this share of the least step between priorities, so that they only break ties.
    private const double TieShare = 0.01;

    // Past this many targets for each bug, only the best in each small cell of the plate is tried.
    private const int TargetsPerBug = 30;
    private const double CellsPerSpacing = 4;

    // Parking places are this many to a spacing, unless that would be more than so many to a patrol radius.
    private const double ParkingPerSpacing = 3;
    private const double MostParkingPerRadius = 16;

    private readonly AssignmentRequest request;

    public SiteMap(AssignmentRequest request)
    {
        this.request = request;
        var allBound = request.Targets.Count > 0 && request.Targets.All(target => target.Target.RobotId is not null);
        InsetMm = allBound ? BoundInsetMm : UsualInsetMm;
        (Geometry, Bugs) = request.Layout;
        Homes = [.. Bugs.Select(bug => bug.HomeMm)];
        Starts = request.Starts ?? [.. Homes.Select(home => new BugStart(home, 0, Disabled: false))];
        ReachMm = Geometry.PatrolRadiusMm - InsetMm;
        SpacingMm = Geometry.SpacingMm + InsetMm;
        HomeGrid = new PointGrid(Homes, Geometry.PatrolRadiusMm);

        // The first sites are the bugs' own: each one's home, or the place where it is stuck.
        var own = Starts.Select((start, bug) => new Site(start.Disabled ? start.PositionMm : Homes[bug]));
        Sites = [.. own, .. TargetSites(), .. ParkingSites()];

        var siteGrid = new PointGrid(Sites.Select(site => site.PlaceMm), Geometry.SpacingMm);
        TargetsOf = new int[Homes.Length][];
        ParkingOf = new int[Homes.Length][];
        for (var bug = 0; bug < Homes.Length; bug++)
        {
            var open = OpenSites(bug, siteGrid);
            TargetsOf[bug] = Array.FindAll(open, site => Sites[site].IsTarget);
            ParkingOf[bug] = Array.FindAll(open, site => !Sites[site].IsTarget);
        }

        Takers = FindTakers();
        var bugs = Enumerable.Range(0, Homes.Length);
        FarthestMm = Math.Max(ReachMm, bugs.Max(bug => Sites[bug].PlaceMm.DistanceTo(Homes[bug])));
        Neighbours = [.. bugs.Select(FindNeighbours)];
    }

    public StarbugGeometry Geometry { get; }

    public IReadOnlyList<BugHome> Bugs { get; }

    public IReadOnlyList<BugStart> Starts { get; }

    public Vec2[] Homes { get; }

    public PointGrid HomeGrid { get; }

    public Site[] Sites { get; }

    /// <summary>For each bug, the targets that it is free to choose, nearest to its home first.</summary>
    public int[][] TargetsOf { get; }

    /// <summary>For each bug, its parking places, nearest to its home first.</summary>
    public int[][] ParkingOf { get; }

    /// <summary>For each target's site, the bugs that are free to choose it.</summary>
    public int[][] Takers { get; }

    /// <summary>For each bug, those whose umbilicals can meet its own, nearest first.</summary>
    public int[][] Neighbours { get; }

    /// <summary>The furthest that any bug can be from its home; a disabled one may have strayed.</summary>
    public double FarthestMm { get; }

    public double ReachMm { get; }

    public double SpacingMm { get; }

    public double InsetMm { get; }

    public double UmbilicalMm => Geometry.UmbilicalSeparationMm > 0 ? Geometry.UmbilicalSeparationMm + InsetMm : 0;

    public int? QuotaOf(TargetRole role) => role switch
    {
        TargetRole.Guide => request.Quotas?.Guide,
        TargetRole.Standard => request.Quotas?.Standard,
        TargetRole.Sky => request.Quotas?.Sky,
        _ => null,
    };

    public bool OnPlate(Vec2 place) => place.Length <= Geometry.PlateRadiusMm - InsetMm;

    /// <summary>Guide fibres feed the guide camera and the others the spectrograph, so neither can do the other's work.</summary>
    public bool Suits(int bug, TargetRole role) => Bugs[bug].IsGuide == (role == TargetRole.Guide);

    /// <summary>
    /// The squared distance from home. Where no exchange can lessen the sum of these, (a - b) . (home a - home b) is positive for
    /// every pair: the bugs keep their order, and their umbilicals lean apart.
    /// </summary>
    public double Travel(int bug, int site) => (Sites[site].PlaceMm - Homes[bug]).LengthSquared;

    public bool MayTake(int bug, int site) => Travel(bug, site) <= ReachMm * ReachMm && IsOpen(bug, Sites[site]);

    private bool IsOpen(int bug, Site site) => site.IsTarget ? Suits(bug, site.Role) && !IsBound(site) : OnPlate(site.PlaceMm);

    /// <summary>Whether a target's file names the bug that must take it.</summary>
    private bool IsBound(Site target) => request.Targets[target.Target].Target.RobotId is not null;

    /// <summary>The sites that a bug is free to choose, nearest to its home first.</summary>
    private int[] OpenSites(int bug, PointGrid siteGrid)
    {
        if (Starts[bug].Disabled)
            return [];
        var open = siteGrid.Within(Homes[bug], ReachMm).FindAll(site => IsOpen(bug, Sites[site])).ToArray();
        Array.Sort(keys: Array.ConvertAll(open, site => Travel(bug, site)), items: open);
        return open;
    }

    private int[][] FindTakers()
    {
        var takers = Array.ConvertAll(Sites, _ => new List<int>());
        for (var bug = 0; bug < Homes.Length; bug++)
        {
            foreach (var site in TargetsOf[bug])
                takers[site].Add(bug);
        }

        return Array.ConvertAll(takers, bugs => bugs.ToArray());
    }

    private int[] FindNeighbours(int bug)
    {
        var near = HomeGrid.Within(Homes[bug], 2 * FarthestMm + UmbilicalMm);
        return [.. near.Where(other => other != bug).OrderBy(other => Homes[bug].DistanceTo(Homes[other]))];
    }

    /// <summary>A target's weight is its priority over the highest, with a bonus if it is under a quota.</summary>
    private IEnumerable<Site> TargetSites()
    {
        var targets = request.Targets;
        var onPlate = Enumerable.Range(0, targets.Count).Where(index => OnPlate(targets[index].PositionMm)).ToList();
        var priorities = onPlate.Select(index => targets[index].Target.Priority).Where(priority => priority > 0).DefaultIfEmpty(1).ToList();
        var least = priorities.Min() * LeastWeightShare;
        var most = priorities.Max();
        var tieBreak = TieBreak(onPlate.ConvertAll(index => targets[index].Target), least);
        var sites = onPlate.Select(SiteOfTarget);
        return onPlate.Count <= TargetsPerBug * Homes.Length ? sites : BestInEachCell(sites);

        Site SiteOfTarget(int index)
        {
            var target = targets[index].Target;
            var bonus = QuotaOf(target.Role) is null ? 0 : QuotaBonus;
            var weight = (Math.Max(least, target.Priority) + tieBreak(target)) / most + bonus;
            return new Site(targets[index].PositionMm, index, weight, target.Role);
        }
    }

    /// <summary>What a target's subpriority adds to its priority.</summary>
    private static Func<Target, double> TieBreak(List<Target> targets, double leastPriority)
    {
        var lowest = targets.Min(target => target.Subpriority) ?? 0;
        var range = targets.Max(target => target.Subpriority) - lowest ?? 0;
        if (range == 0)
            return _ => 0;

        var levels = targets.Select(target => Math.Max(leastPriority, target.Priority)).Append(0).Distinct().Order().ToList();
        var leastStep = levels.Zip(levels.Skip(1), (lower, higher) => higher - lower).Min();
        return target => TieShare * leastStep * ((target.Subpriority ?? lowest) - lowest) / range;
    }

    /// <summary>Every bound target, and of the others the best of each role in each cell.</summary>
    private List<Site> BestInEachCell(IEnumerable<Site> sites)
    {
        var cellMm = Geometry.SpacingMm / CellsPerSpacing;
        var best = new Dictionary<(int X, int Y, TargetRole Role), Site>();
        var bound = new List<Site>();
        foreach (var site in sites)
        {
            var cell = ((int)Math.Floor(site.PlaceMm.X / cellMm), (int)Math.Floor(site.PlaceMm.Y / cellMm), site.Role);
            if (IsBound(site))
                bound.Add(site);
            else if (!best.TryGetValue(cell, out var rival) || site.Weight > rival.Weight)
                best[cell] = site;
        }

        return [.. bound, .. best.Values];
    }

    /// <summary>A square lattice over all that the bugs can reach, fine enough to find a gap between targets.</summary>
    private IEnumerable<Site> ParkingSites()
    {
        var pitchMm = Math.Max(Geometry.SpacingMm / ParkingPerSpacing, Geometry.PatrolRadiusMm / MostParkingPerRadius);
        var span = (int)(Geometry.PatrolRadiusMm / pitchMm);
        var cells = new HashSet<(int X, int Y)>();
        foreach (var home in Homes)
        {
            var homeX = (int)Math.Round(home.X / pitchMm);
            var homeY = (int)Math.Round(home.Y / pitchMm);
            for (var x = homeX - span; x <= homeX + span; x++)
            {
                for (var y = homeY - span; y <= homeY + span; y++)
                    cells.Add((x, y));
            }
        }

        return cells
            .Select(cell => new Vec2(Math.Round(cell.X * pitchMm, 4), Math.Round(cell.Y * pitchMm, 4)))
            .Where(OnPlate)
            .Select(place => new Site(place));
    }
}
