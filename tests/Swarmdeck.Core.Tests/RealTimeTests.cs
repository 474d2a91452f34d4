using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Tests;

public class RealTimeTests
{
    private readonly FakeTimeProvider time = new();

    [Theory]
    [InlineData(DriverSpec.Remote, 1.25)]
    [InlineData(DriverSpec.Simulator, 0.25)]
    public async Task TimeSpentWaitingForADriverCountsOnlyForRealRobots(string driver, double seconds)
    {
        using var room = RoomWith(driver);
        time.Advance(TimeSpan.FromSeconds(1));

        var tick = room.Clock.TickAsync(0.25, default);
        time.Advance(TimeSpan.FromSeconds(0.25));
        await tick;

        Assert.Equal(seconds, room.Clock.NowS, 1e-9);
    }

    [Fact]
    public async Task ASlowFrameIsNotFollowedByASecondWait()
    {
        using var room = RoomWith(DriverSpec.Remote);
        time.Advance(TimeSpan.FromSeconds(0.3));

        await room.Clock.PaceAsync(0.25, default).AsTask().WaitAsync(TimeSpan.FromSeconds(30));

        Assert.Equal(0.3, room.Clock.NowS, 1e-9);
    }

    private ControlRoom RoomWith(string driver) =>
        new(new() { Id = "a", Kind = "any", Driver = new() { Type = driver } }, new Switches(), new MemoryStore(), new RobotClock(time, 1),
            null);
}
