using System.Buffers.Binary;
using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>Every robot's measured state at one instant.</summary>
/// <param name="Sequence">Rises with each frame while the server runs. Frames that a viewer was too slow for are left out.</param>
/// <param name="Time">When it was made.</param>
/// <param name="RobotTimeS">The robots' clock, which a simulator may run faster.</param>
/// <param name="SceneVersion">When it changes, fetch the scene again.</param>
/// <param name="Data">
/// Little-endian 32-bit floats: for each robot, the index of its state, then the scene's channels. NaN is unknown.
/// </param>
/// <param name="PlanS">The time in the scene's plan that the robots should be at; absent while none is being followed by a clock.</param>
public sealed record Frame(long Sequence, DateTime Time, double RobotTimeS, long SceneVersion, byte[] Data, double? PlanS = null);

/// <summary>What changes too seldom to go in frames, and the key to reading them.</summary>
/// <param name="Version">As in the frames that it describes.</param>
/// <param name="RobotIds">In the order of a frame's rows.</param>
/// <param name="States">Names for the first number of a row.</param>
/// <param name="Channels">Names for the other numbers of a row.</param>
/// <param name="Details">The kind's own drawing: places, targets, the plan.</param>
public sealed record Scene(
    long Version, IReadOnlyList<string> RobotIds, IReadOnlyList<string> States, IReadOnlyList<string> Channels, JsonElement Details)
{
    /// <summary>Reads one robot's row of a frame of this scene.</summary>
    public Robot Unpack(Frame frame, int robot)
    {
        var values = new Dictionary<string, double>();
        for (var channel = 0; channel < Channels.Count; channel++)
        {
            if (Number(frame, robot, channel + 1) is var value && float.IsFinite(value))
                values[Channels[channel]] = Math.Round(value, 5);
        }

        return new Robot(RobotIds[robot], StateOf(frame, robot), values);
    }

    public string StateOf(Frame frame, int robot) => States[(int)Number(frame, robot, 0)];

    private float Number(Frame frame, int robot, int column) =>
        BinaryPrimitives.ReadSingleLittleEndian(frame.Data.AsSpan(sizeof(float) * (robot * (Channels.Count + 1) + column)));
}

/// <summary>A stored change, in the order of storing.</summary>
/// <param name="Id">Pass it as <c>after</c> to get what followed.</param>
/// <param name="Time">When it was stored.</param>
/// <param name="Type">
/// <c>task</c>, <c>attention</c> or <c>installation</c>. The hub also sends <c>gap</c> where events may have been missed.
/// </param>
/// <param name="InstallationId">Where it happened.</param>
/// <param name="SubjectId">The id of the task, attention request or installation.</param>
/// <param name="State">The subject's state after the change.</param>
/// <param name="Detail">The change in words.</param>
public sealed record LiveEvent(
    string Id, DateTime Time, string Type, string InstallationId, string SubjectId, string State, string? Detail = null);
