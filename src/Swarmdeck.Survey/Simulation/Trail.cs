using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>Where a simulated rover and its tether really are. With a folder, they stay there when the process is killed.</summary>
internal sealed class Trail : IDisposable
{
    private const int Counters = 4;

    /// <summary>A rover this near to a waypoint is on it.</summary>
    private const double RoundingM = 1e-9;

    // The counters below, then pairs: the waypoint ahead, and the waypoints reached.
    private readonly double[] numbers;
    private readonly WorldFile? file;

    public Trail(Place place, string? dataFolder)
    {
        numbers = new double[Counters + 2 * (place.VerticesM.Length + 3)];
        Count = 1;
        Points[1] = place.EntryM;
        file = dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "rover.world"), numbers);
    }

    public ref double PastM => ref numbers[1];

    public ref double Violations => ref numbers[2];

    public ref double ReadingsTaken => ref numbers[3];

    public ref Vec2 AheadM => ref Points[0];

    public Vec2 LastM => Points[Count];

    public Vec2 AtM => PastM > 0 ? Vec2.Lerp(LastM, AheadM, PastM / LastM.DistanceTo(AheadM)) : LastM;

    private int Count
    {
        get => (int)numbers[0];
        set => numbers[0] = value;
    }

    private Span<Vec2> Points => MemoryMarshal.Cast<double, Vec2>(numbers.AsSpan(Counters));

    public Vec2[] Waypoints() => Points.Slice(1, Count).ToArray();

    public void Advance(double distanceM)
    {
        if (Count + 1 == Points.Length)
            throw new DriverException("The rover can remember no more waypoints.");

        PastM += distanceM;
        if (PastM < LastM.DistanceTo(AheadM) - RoundingM)
            return;

        Count++;
        Points[Count] = AheadM;
        PastM = 0;
    }

    public void Reverse(double distanceM)
    {
        if (PastM == 0 && Count > 1)
        {
            AheadM = LastM;
            Count--;
            PastM = LastM.DistanceTo(AheadM);
        }

        PastM -= distanceM;
        if (PastM <= RoundingM)
            PastM = 0;
    }

    public void Save() => file?.Save();

    public void Dispose() => file?.Dispose();
}
