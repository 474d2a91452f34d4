using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;

namespace Swarmdeck.Survey;

/// <summary>Makes a worksite of an installation's spec.</summary>
internal static class Worksites
{
    public const string Tank = "hanford-ay";
    public const string StoreRoom = "store-room";

    /// <summary>Planners weigh every site before each sample, so this bounds the time for which the rover stands.</summary>
    private const int MostSites = 5000;

    /// <summary>The paper's tether reaches the furthest site "with minimal slack". How much that is, is our assumption.</summary>
    private const double SlackM = 0.1;

    /// <summary>On an open floor a rover needs more tether than the shortest way does, to wander. An assumption.</summary>
    private const double OpenSlackShare = 0.5;

    public static IReadOnlyList<string> Presets { get; } = [Tank, StoreRoom];

    public static Worksite Of(InstallationSpec spec)
    {
        var settings = spec.ReadSettings<SurveySettings>(SettingsRules.Check);
        var preset = Blame.On(Blame.Preset, () => Spelling.Pick("preset", spec.Preset ?? Tank, Presets, name => name));

        // A preset is sound as it comes, so only the settings can spoil it.
        return spec.Layout is { } layout
            ? Blame.On(Blame.Layout, () => WithTether(PlaceFile.Read(layout, settings), settings))
            : Blame.On(Blame.Settings, () => WithTether(PresetPlace(preset, settings), settings));
    }

    /// <summary>A warning, if there are sites that the rover cannot reach.</summary>
    public static List<string> Unreached(Worksite site, IReadOnlyList<Segment> blocked)
    {
        var search = TetherSearch.FromEntry(site, blocked);
        var left = Array.FindAll(site.Place.Sites, vertex => search.To(vertex) is null);
        if (left.Length == 0)
            return [];

        return
        [
            $"{left.Length} of {site.Place.Sites.Length} sites, such as {site.Place.VerticesM[left[0]]}, are out of reach: "
            + "past the end of the tether, a tight turn, a blockage or a gap in the layout.",
        ];
    }

    private static Place PresetPlace(string preset, SurveySettings settings) => preset == Tank
        ? HanfordTank.Generate(settings.Tank, settings.SampleSpacingM)
        : OpenArea.StoreRoom(settings.SampleSpacingM);

    private static Worksite WithTether(Place place, SurveySettings settings)
    {
        if (place.Sites.Length > MostSites)
        {
            throw new InputTooLargeException(
                $"The place has {place.Sites.Length} sites, and the limit is {MostSites}. Widen settings.sampleSpacingM.");
        }

        var site = new Worksite(place, settings, settings.TetherM ?? double.PositiveInfinity);
        var search = TetherSearch.FromEntry(site, []);
        var furthestM = place.Sites.Max(vertex => search.To(vertex)?.LengthM)
            ?? throw new InputException("The rover can reach no site. Check the layout, settings.tetherM and settings.maxTurnDeg.");
        var neededM = place.IsOpen ? furthestM * (1 + OpenSlackShare) : furthestM;
        return site with { TetherM = settings.TetherM ?? neededM + SlackM };
    }
}
