using System.Runtime.InteropServices;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Control;

/// <summary>An installation's newest frame and its scene. Only the newest is kept, so no viewer can hold up the loop.</summary>
public sealed class LiveView(RobotClock clock)
{
    private readonly Signal published = new();
    private volatile Sight? newest;
    private Scene? scene;

    /// <summary>The newest frame with the scene that it belongs to. A controller publishes its first when it is created.</summary>
    public Sight Newest => newest ?? throw new InvalidOperationException("The controller has published no frame.");

    /// <inheritdoc cref="Frame.PlanS"/>
    public double? PlanS { get; set; }

    /// <summary>Sets the scene for the frames that follow.</summary>
    public void Show(IReadOnlyList<string> robotIds, IReadOnlyList<string> states, IReadOnlyList<string> channels, JsonElement details)
    {
        // Versions begin at the time, so that a viewer never takes a restarted server's scene for one that it has.
        var version = scene?.Version + 1 ?? clock.Wall.GetUtcNow().ToUnixTimeMilliseconds();
        scene = new Scene(version, robotIds, states, channels, details);
    }

    /// <param name="rows">For each robot, the index of its state, then the scene's channels, with NaN for unknown.</param>
    public void Publish(ReadOnlySpan<float> rows)
    {
        if (scene is null || rows.Length != scene.RobotIds.Count * (scene.Channels.Count + 1))
            throw new InvalidOperationException("The frame does not fit the scene.");

        var sequence = newest?.Frame.Sequence + 1 ?? 1;
        newest = new Sight(
            scene, new Frame(sequence, clock.UtcNow, clock.NowS, scene.Version, MemoryMarshal.AsBytes(rows).ToArray(), PlanS));
        published.Raise();
    }

    /// <summary>The newest frame, as soon as it is another than the one named.</summary>
    public async Task<Frame> NextAsync(long seenSequence, CancellationToken cancellation)
    {
        while (true)
        {
            var next = published.Next;
            if (Newest.Frame is var frame && frame.Sequence != seenSequence)
                return frame;
            await next.WaitAsync(cancellation);
        }
    }
}

public sealed record Sight(Scene Scene, Frame Frame)
{
    /// <summary>One channel, of the robots that have a value in it.</summary>
    /// <param name="state">Only the robots in this state.</param>
    internal List<double> ValuesOf(string channel, string? state)
    {
        var rows = MemoryMarshal.Cast<byte, float>(Frame.Data);
        var rowLength = 1 + Scene.Channels.Count;
        var column = 1 + Scene.Channels.ToList().IndexOf(channel);
        var values = new List<double>();
        for (var row = 0; column > 0 && row < rows.Length; row += rowLength)
        {
            if (float.IsFinite(rows[row + column]) && (state is null || Scene.States[(int)rows[row]] == state))
                values.Add(rows[row + column]);
        }

        return values;
    }
}
