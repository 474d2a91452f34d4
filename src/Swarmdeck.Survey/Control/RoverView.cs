using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Control;

internal enum RoverState
{
    Parked,
    Advancing,
    Reversing,
    Sampling,
    Waiting,
    Disabled,
    Unmeasured,
}

/// <summary>
/// An installation's scene and frames. Changes to the scene go out with a frame, and no faster than a viewer could fetch them.
/// </summary>
internal sealed class RoverView
{
    /// <summary>Every viewer fetches each new scene, and a fast simulation would change it at every tick.</summary>
    private static readonly TimeSpan ShortestScenePeriod = TimeSpan.FromMilliseconds(150);

    private static readonly string[] States = [.. Enum.GetNames<RoverState>().Select(name => name.ToLowerInvariant())];
    private static readonly string[] Channels = ["xM", "yM", "tetherM", "tetherLeftM"];

    private readonly ControlRoom room;
    private readonly double tetherM;
    private SurveyScene? shown;
    private long shownAt;

    public RoverView(ControlRoom room, SurveyScene first, double tetherM)
    {
        this.room = room;
        Scene = first;
        this.tetherM = tetherM;
        Publish(RoverState.Unmeasured, null);
    }

    public SurveyScene Scene { get; set; }

    /// <summary>Shows other readings and their map, and leaves the tether and the blockages as they are.</summary>
    public void ShowMap(SurveyScene mapped) => Scene = Scene with { Readings = mapped.Readings, Map = mapped.Map, Leaks = mapped.Leaks };

    public void ShowBlockages(IReadOnlyList<Vec2> blockagesM) => Scene = Scene with { BlockagesM = blockagesM };

    /// <param name="status">Null while the rover is not measured.</param>
    public void Publish(RoverState state, RoverStatus? status)
    {
        var sceneIsDue = shown is null || room.Clock.Wall.GetElapsedTime(shownAt) >= ShortestScenePeriod;
        if (sceneIsDue && !ReferenceEquals(shown, Scene))
        {
            room.View.Show([Rover.Id], States, Channels, WireJson.ToElement(Scene));
            shown = Scene;
            shownAt = room.Clock.Wall.GetTimestamp();
        }

        var atM = status?.AtM ?? new Vec2(double.NaN, double.NaN);
        var paidOutM = status is null ? double.NaN : Polyline.Length(status.WaypointsM) + status.PastM;
        room.View.Publish([(float)state, (float)atM.X, (float)atM.Y, (float)paidOutM, (float)(tetherM - paidOutM)]);
    }
}
