namespace Swarmdeck.Web.Kinds.Orbit;

internal static class OrbitView
{
    public static KindView View { get; } = new(
        typeof(OrbitPanel),
        [new("campaign", "Campaign", typeof(CampaignTab))],
        new Dictionary<string, Type> { ["collect"] = typeof(CollectResultView), ["campaign"] = typeof(ItineraryView) });
}
