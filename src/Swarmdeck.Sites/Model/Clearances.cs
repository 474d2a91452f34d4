using System.Collections.Concurrent;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Sites.Model;

/// <summary>The largest of a site's robots for which each link and node of a roadmap is clear of the walls.</summary>
public sealed class Clearances
{
    private readonly Roadmap map;
    private readonly ConcurrentDictionary<Segment, double> measuredM;

    /// <summary>By node; empty where all robots are of one size.</summary>
    private readonly double[] atNodeM = [];

    /// <param name="measuredM">What the walls leave along each way. The floor never changes, so all roadmaps of a site share it.</param>
    public Clearances(Roadmap map, ConcurrentDictionary<Segment, double> measuredM)
    {
        this.map = map;
        this.measuredM = measuredM;
        if (!map.Sizes.AreMixed)
            return;

        atNodeM = new double[map.Points.Count];
        foreach (var link in map.Links.Where(link => link is { Lane: not null, IsPassing: false }))
        {
            atNodeM[link.From] = Math.Max(atNodeM[link.From], BetweenWallsM(link));
            atNodeM[link.To] = Math.Max(atNodeM[link.To], BetweenWallsM(link));
        }

        // An added way widens no node that was there before it, so that nodes which robots hold never become near.
        foreach (var link in map.Links.Where(link => atNodeM[link.To] == 0))
            atNodeM[link.To] = Math.Min(BetweenWallsM(link), RadiusM(link.From));
    }

    public double RadiusM(int node) => atNodeM.Length > 0 && atNodeM[node] > 0 ? atNodeM[node] : map.RadiusM;

    public double RadiusM(Link link) =>
        atNodeM.Length > 0 ? Math.Min(BetweenWallsM(link), Math.Min(RadiusM(link.From), RadiusM(link.To))) : map.RadiusM;

    /// <summary>Every link was laid for the smallest, at least.</summary>
    private double BetweenWallsM(Link link) => measuredM.GetOrAdd(
        map.Between(link.From, link.To),
        way => map.Sizes.RadiiM.SkipLast(1).FirstOrDefault(radiusM => map.Site.Floor?.Admits(way, radiusM) != false, map.Sizes.SmallestM));
}
