using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Storage.Recording;

/// <summary>Gathers an installation's frames, and cuts them into the pieces of its recording.</summary>
public sealed class ClipCutter(CommandLog commands, Action<Piece> keep)
{
    /// <summary>The most that a killed server loses, and the longest wait before a moment can be replayed.</summary>
    private static readonly TimeSpan ClipLength = TimeSpan.FromSeconds(5);

    /// <summary>A scene whose drawing changes more often than this is stored only this often.</summary>
    private static readonly TimeSpan ShortestSceneLife = TimeSpan.FromSeconds(1);

    /// <summary>Nor may scenes take more than this for long, after a first burst: 5 MB an hour.</summary>
    private const double SceneBytesPerS = 1500, SceneBurstBytes = 300_000;

    private readonly List<Frame> frames = [];
    private Scene? scene;
    private DateTime sceneAt;
    private double sceneCreditBytes = SceneBurstBytes;

    public void Add(Sight sight)
    {
        // To the millisecond, as times are stored and asked for.
        var time = sight.Frame.Time.AddTicks(-(sight.Frame.Time.Ticks % TimeSpan.TicksPerMillisecond));
        var age = time - sceneAt;
        var creditBytes = Math.Min(SceneBurstBytes, sceneCreditBytes + age.TotalSeconds * SceneBytesPerS);
        var newScene = scene is null || age >= Piece.SceneLife
            || (sight.Scene.Version != scene.Version && ((age >= ShortestSceneLife && creditBytes > 0) || !SameKey(scene, sight.Scene)));
        var full = (frames.Count + 1L) * sight.Frame.Data.Length / sizeof(float) > ClipCodec.MostValues;
        if (newScene || full || (frames.Count > 0 && time - frames[0].Time >= ClipLength))
            Cut(time);
        if (newScene)
        {
            var packed = Packed.OfScene(sight.Scene);
            scene = sight.Scene;
            sceneAt = time;
            sceneCreditBytes = Math.Max(-SceneBurstBytes / 10, creditBytes - packed.Length);
            keep(new Piece(IsScene: true, time, time, packed));
        }

        frames.Add(sight.Frame with { Time = time });
    }

    /// <summary>Ends the clip in hand, with the commands sent before a time.</summary>
    public void Cut(DateTime before)
    {
        if (scene is not null && frames.Count > 0)
        {
            keep(new Piece(
                IsScene: false, frames[0].Time, frames[^1].Time, ClipCodec.Encode(scene.Channels, frames, commands.TakeBefore(before))));
        }

        frames.Clear();
    }

    private static bool SameKey(Scene a, Scene b) =>
        a.RobotIds.SequenceEqual(b.RobotIds) && a.States.SequenceEqual(b.States) && a.Channels.SequenceEqual(b.Channels);
}
