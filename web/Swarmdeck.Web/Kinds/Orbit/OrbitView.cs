using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Kinds.Orbit;

internal static class OrbitView
{
    public static KindView View { get; } = new(
        typeof(OrbitPanel),
        [new("campaign", "Campaign", typeof(CampaignTab))],
        new Dictionary<string, Type>
        {
            [OrbitTasks.Collect.Name] = typeof(CollectResultView),
            [OrbitTasks.Campaign.Name] = typeof(ItineraryView),
        });
}
