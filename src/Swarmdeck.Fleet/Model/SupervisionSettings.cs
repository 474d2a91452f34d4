using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>A fleet's <c>settings.supervision</c>. Every default is our assumption.</summary>
internal sealed record SupervisionSettings
{
    private const int MostZones = 200, MostCorners = 200;

    /// <summary>Added to the layout's own.</summary>
    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    /// <summary>Robot time between asking an operator and going in, however soon they answer.</summary>
    public double HandoverS { get; init; } = 5;

    /// <summary>Robot time for which an operator is kept after the robot is out.</summary>
    public double MarginS { get; init; } = 1;

    /// <summary>Wall time after which an unanswered request passes to someone else.</summary>
    public double AnswerS { get; init; } = 30;

    /// <summary>Wall time for which one renewal of an operator's presence holds.</summary>
    public double PresenceS { get; init; } = 5;

    /// <summary>With the site's own zones among its zones.</summary>
    public SupervisionSettings CheckedFor(FleetSite site)
    {
        Require.InRange(HandoverS, 0, 600, "settings.supervision.handoverS");
        Require.InRange(MarginS, 0, 600, "settings.supervision.marginS");
        Require.InRange(AnswerS, 2, 3600, "settings.supervision.answerS");
        Require.InRange(PresenceS, 2, 120, "settings.supervision.presenceS");
        List<SupervisedZone> zones = [.. site.Zones, .. Zones];
        Require.InRange(zones.Count, 0, MostZones, "The number of supervised zones");
        foreach (var (id, corners) in zones)
        {
            Require.Text(id, 100, "A supervised zone's id");
            Require.InRange(corners.Length, 3, MostCorners, $"The number of corners of the zone '{id}'");
            Require.InRange(corners.Max(corner => corner.Length), 0, 1e8, $"The distance of the zone '{id}' from the origin");
        }

        return this with { Zones = zones };
    }
}
