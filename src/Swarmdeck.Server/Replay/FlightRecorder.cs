using Swarmdeck.Core.Control;
using Swarmdeck.Storage.Recording;

namespace Swarmdeck.Server.Replay;

/// <summary>Records an installation as one more viewer of it, so it never holds up the control loop.</summary>
internal static class FlightRecorder
{
    /// <summary>Every frame of robots at true speed, and a sample of a faster simulator's.</summary>
    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(100);

    /// <summary>While the database is away, this much waits for it in memory; what comes after is dropped.</summary>
    private const long MostWaitingBytes = 32 << 20;

    public static async Task RunAsync(ControlRoom room, CancellationToken closing)
    {
        var waiting = new Queue<(Task Stored, int Bytes)>();
        var cutter = new ClipCutter(room.Commands, piece =>
        {
            while (waiting.TryPeek(out var oldest) && oldest.Stored.IsCompleted)
                waiting.Dequeue();
            if (waiting.Sum(one => (long)one.Bytes) < MostWaitingBytes)
                waiting.Enqueue((room.Store.WriteAsync(piece), piece.Content.Length));
        });

        using var pace = new PeriodicTimer(ShortestPeriod, room.Clock.Wall);
        try
        {
            for (var seen = 0L; await pace.WaitForNextTickAsync(closing);)
            {
                await room.View.NextAsync(seen, closing);
                var sight = room.View.Newest;
                seen = sight.Frame.Sequence;
                cutter.Add(sight);
            }
        }
        finally
        {
            cutter.Cut(DateTime.MaxValue);
        }
    }
}
