using System.Numerics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>All of a simulated world that its seed does not decide, laid out as the numbers of a <see cref="WorldFile"/>.</summary>
internal sealed class WorldState : IDisposable
{
    public const int MostLateTargets = 50;

    private const int LateAt = 16;
    private const int FatesAt = LateAt + MostLateTargets;

    private readonly double[] numbers = new double[FatesAt + OrbitSettings.MostTargets + MostLateTargets];
    private readonly WorldFile? file;

    public WorldState(string? dataFolder) =>
        file = dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "world.bin"), numbers);

    public enum Fate
    {
        Free,
        Aboard,
        Delivered,
    }

    /// <summary>A world that has begun has an orientation.</summary>
    public bool HasBegun => Orientation != default;

    public ref double Seed => ref numbers[0];

    public ref double TimeS => ref numbers[1];

    public ref double Cost => ref numbers[2];

    public ref double Collisions => ref numbers[3];

    public ref double LastStopS => ref numbers[4];

    public ref double NearestObstacleM => ref numbers[5];

    public Vec3 PositionM
    {
        get => new(numbers[6], numbers[7], numbers[8]);
        set => (numbers[6], numbers[7], numbers[8]) = value;
    }

    public Vec3 LastStopM
    {
        get => new(numbers[9], numbers[10], numbers[11]);
        set => (numbers[9], numbers[10], numbers[11]) = value;
    }

    public Quaternion Orientation
    {
        get => new((float)numbers[12], (float)numbers[13], (float)numbers[14], (float)numbers[15]);
        set
        {
            numbers[12] = value.X;
            numbers[13] = value.Y;
            numbers[14] = value.Z;
            numbers[15] = value.W;
        }
    }

    /// <summary>When each target that was added as a fault appeared; NaN for those still to come.</summary>
    public Span<double> LateTargetsS => numbers.AsSpan(LateAt, MostLateTargets);

    public Fate this[int target]
    {
        get => (Fate)numbers[FatesAt + target];
        set => numbers[FatesAt + target] = (int)value;
    }

    public void Begin(int seed, Vec3 startM, Quaternion orientation)
    {
        Array.Clear(numbers);
        LateTargetsS.Fill(double.NaN);
        Seed = seed;
        NearestObstacleM = double.PositiveInfinity;
        PositionM = startM;
        LastStopM = startM;
        Orientation = orientation;
    }

    public void Save() => file?.Save();

    public void Dispose() => file?.Dispose();
}
