using Swarmdeck.Arms.Model;
using Swarmdeck.Core.Simulation;

namespace Swarmdeck.Arms.Simulation;

/// <summary>The part of a simulated array that outlasts a restart, as it would in real robots: their poses and their flags.</summary>
internal sealed class SavedArms : IDisposable
{
    // The file is a row of these numbers for each robot, and then the count of collisions.
    private const int EncodersAt = 0;
    private const int ScatterAt = 2;
    private const int FlagsAt = 4;
    private const int RowLength = 5;

    private readonly double[] numbers;
    private readonly WorldFile? file;

    /// <param name="home">Where the robots are if nothing was saved.</param>
    /// <param name="dataFolder">Null to keep it in memory.</param>
    public SavedArms(ArmProblem home, string? dataFolder)
    {
        numbers = new double[home.Robots.Count * RowLength + 1];
        foreach (var (index, robot) in home.Robots.Index())
            SetEncoders(index, robot.StartDeg);
        file = dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "arms.world"), numbers);
    }

    [Flags]
    public enum CollidedAxes
    {
        None = 0,
        Alpha = 1,
        Beta = 2,
    }

    /// <summary>How often two bodies have touched.</summary>
    public int Collisions
    {
        get => (int)numbers[^1];
        set => numbers[^1] = value;
    }

    public Joints EncodersOf(int robot) => PairAt(robot * RowLength + EncodersAt);

    public void SetEncoders(int robot, Joints pose) => SetPair(robot * RowLength + EncodersAt, pose);

    /// <summary>How far its last move left its joints from what the encoders say.</summary>
    public Joints ScatterOf(int robot) => PairAt(robot * RowLength + ScatterAt);

    public void SetScatter(int robot, Joints scatter) => SetPair(robot * RowLength + ScatterAt, scatter);

    public CollidedAxes FlagsOf(int robot) => (CollidedAxes)numbers[robot * RowLength + FlagsAt];

    public void SetFlags(int robot, CollidedAxes flags) => numbers[robot * RowLength + FlagsAt] = (int)flags;

    public void Save() => file?.Save();

    public void Dispose() => file?.Dispose();

    private Joints PairAt(int index) => new(numbers[index], numbers[index + 1]);

    private void SetPair(int index, Joints pair)
    {
        numbers[index] = pair.AlphaDeg;
        numbers[index + 1] = pair.BetaDeg;
    }
}
