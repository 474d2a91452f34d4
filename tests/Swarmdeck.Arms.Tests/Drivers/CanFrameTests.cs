using Swarmdeck.Arms.Drivers.Can;

namespace Swarmdeck.Arms.Tests.Drivers;

public class CanFrameTests
{
    private const int Robot = 1157;

    /// <summary>The frames of the protocol's 17 test vectors, in its order.</summary>
    private static readonly CanFrame[] Vectors =
    [
        new(1, 0, CanCommand.Identify),
        new(1, Robot, CanCommand.Identify),
        new(1, Robot, CanCommand.Firmware, Data: 4 << 16 | 1 << 8 | 21, Length: 3),
        new(1, Robot, CanCommand.Status, Length: 8,
            Data: (ulong)(CanStatus.Booted | CanStatus.AtRest | CanStatus.AxesAtRest | CanStatus.ClosedLoop
            | CanStatus.MotorsCalibrated | CanStatus.DatumsInitialised | CanStatus.PositionRestored)),
        new CanFrame(1, Robot, CanCommand.Position, 1).With(CanFrame.Steps(10), CanFrame.Steps(170)),
        new CanFrame(1, Robot, CanCommand.Position, 2).With(CanFrame.Steps(-0.5), CanFrame.Steps(180)),
        new CanFrame(1, Robot, CanCommand.Speed, 1).With(2000, 2000),
        new CanFrame(1, Robot, CanCommand.OpenTrajectory, 1).With(3, 2),
        new CanFrame(1, Robot, CanCommand.TrajectoryPoint, 1).WithPoint(10, 1),
        new CanFrame(1, Robot, CanCommand.TrajectoryPoint, 2).WithPoint(90, 12.5),
        new CanFrame(1, Robot, CanCommand.TrajectoryPoint, 63).WithPoint(359.9, 31),
        new(1, Robot, CanCommand.CloseTrajectory, 1),
        new(1, Robot, CanCommand.CloseTrajectory, 1, CanCode.TrajectoryRefused),
        new(1, 0, CanCommand.Start),
        new(1, Robot, CanCommand.Collision, Code: CanCode.AlphaCollision),
        new(1, Robot, CanCommand.Halt, 1),
        new(1, 0, CanCommand.HaltAndClear),
    ];

    [Fact]
    public void TheSeventeenVectorsAreWrittenAndRead()
    {
        var lines = File.ReadLines(Checkout.Shared("data/arms/can-protocol.md"))
            .Where(line => line.StartsWith('|') && line.Contains("`M 1 CED")).Select(line => line.Split('`')[1]).ToList();
        Assert.Equal(17, lines.Count);
        Assert.Equal(lines, Vectors.Select(frame => frame.ToLine()));
        Assert.Equal(Vectors, lines.Select(line => CanFrame.Parse(line).Value));
    }

    [Theory]
    [InlineData("R ok")]
    [InlineData("M 5 CED 00000400")]
    [InlineData("M 1 CSD 400")]
    [InlineData("M 1 CED FFFFFFFF")]
    [InlineData("M 1 CED 00000400 ZZ")]
    [InlineData("M 1 CED 00000400 00 00 00 00 00 00 00 00 00")]
    public void AnythingElseIsNoFrame(string line) => Assert.Null(CanFrame.Parse(line));

    [Fact]
    public void AnAxisIsNotSentThePointsAtWhichOnlyTheOtherTurns()
    {
        var frames = Trajectory.Frames(Robot, [[0, 10, 90], [1.0005, 20, 90], [2, 10, 90]], leadS: 1);
        Assert.Equal((3, 2), (frames[0].First, frames[0].Second));
        Assert.Equal([2000, 4001, 6000, 2000, 6000], frames[1..^1].Select(frame => frame.Second));
    }

    [Fact]
    public void ADamagedLineIsIgnoredOrReadAsAFrameThatCanBeWrittenAgain() =>
        Mutations.FailOnlyWith<FormatException>("M 2 CED 0144C050 1C C7 71 00 00 00 00 20"u8.ToArray(), 2000, file =>
        {
            var frame = CanFrame.Parse(new StreamReader(file).ReadToEnd()) ?? throw new FormatException();
            Assert.Equal(frame, CanFrame.Parse(frame.ToLine()));
        });
}
