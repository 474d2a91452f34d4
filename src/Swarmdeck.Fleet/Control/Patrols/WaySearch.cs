using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>A question to <see cref="FreeSpaceWays"/>, which the one who asked keeps until it is answered.</summary>
/// <param name="haltingAt">The node of the robot that the way is to go round, if there is one.</param>
internal sealed class WaySearch(int from, int to, int? haltingAt)
{
    public int From => from;

    public int To => to;

    public int? HaltingAt => haltingAt;

    public bool IsDone { get; private set; }

    /// <summary>The corners after the start, the destination last; null until it is done, or if there is no way.</summary>
    public List<Vec2>? CornersM { get; private set; }

    public void Finish(List<Vec2>? cornersM)
    {
        CornersM = cornersM;
        IsDone = true;
    }
}
