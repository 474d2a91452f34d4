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

    private const int MostSites = 5000;

    /// <summary>
    /// The paper's tether reaches the furthest site "with minimal slack". On an open floor a rover needs more, to wander.
    /// </summary>
    private const double SlackM = 0.1, OpenSlackShare = 0.5;

    public static IReadOnlyList<string> Presets { get; } = [Tank, StoreRoom];

    public static Worksite Of(InstallationSpec spec)
    {
        var settings = SurveySettings.Of(spec);
        var preset = Spelling.Pick("preset", spec.Preset ?? Tank, Presets, name => name);
        var place = spec.Layout is { } layout ? PlaceFile.Read(layout, settings)
            : preset == Tank ? HanfordTank.Generate(settings.Tank, settings.SampleSpacingM)
            : OpenArea.StoreRoom(settings.SampleSpacingM);
        if (place.Sites.Length > MostSites)
        {
            throw new InputTooLargeException(
                $"The place has {place.Sites.Length} sites, and the limit is {MostSites}. Widen settings.sampleSpacingM.");
        }

        var site = new Worksite(place, settings, settings.TetherM ?? double.PositiveInfinity);
        var lengthsM = place.Sites.Select(TetherSearch.FromEntry(site, []).To).OfType<Lie>().Select(lie => lie.LengthM).ToList();
        return lengthsM.Count == 0
            ? throw new InputException("The rover can reach no site. Check the layout, settings.tetherM and settings.maxTurnDeg.")
            : site with { TetherM = settings.TetherM ?? lengthsM.Max() * (place.IsOpen ? 1 + OpenSlackShare : 1) + SlackM };
    }

    /// <summary>A warning, if there are sites that the rover cannot reach.</summary>
    public static List<string> Unreached(Worksite site, IReadOnlyList<Segment> blocked)
    {
        var search = TetherSearch.FromEntry(site, blocked);
        var left = Array.FindAll(site.Place.Sites, vertex => search.To(vertex) is null);
        return left.Length == 0 ? [] :
        [
            $"{left.Length} of {site.Place.Sites.Length} sites, such as {site.Place.VerticesM[left[0]]}, are out of reach: "
            + "past the end of the tether, a tight turn, a blockage or a gap in the layout.",
        ];
    }
}
