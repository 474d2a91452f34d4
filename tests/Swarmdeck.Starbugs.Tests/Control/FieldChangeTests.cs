using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;

namespace Swarmdeck.Starbugs.Tests.Control;

public class FieldChangeTests
{
    private static readonly DateTime Transit = new(2027, 3, 1, 13, 30, 0, DateTimeKind.Utc);

    [Slow]
    [Theory]
    [InlineData("best", "spots")]
    [InlineData("tiered", "spots")]
    [InlineData("best", "image")]
    public async Task BugsGoFromHomeToAFieldToAnotherAndHomeAgain(string method, string metrology)
    {
        await using var rig = new Rig(SmallPlate.Spec() with { Driver = new DriverSpec { Metrology = metrology } });

        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(1), method));
        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(2), method));
        var parked = await rig.RunAsync(new { type = "park", method });

        Assert.Equal(0, parked.Robots[SmallPlate.Bugs / 2].MeasuredMm.Value.Length, 0.01);
        Assert.Empty(rig.Alarms);
    }

    [Fact]
    public async Task ATweakFollowsEachTargetAsRefractionMovesIt()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        var before = await rig.ConfigureAsync(SmallPlate.Field(1), time: Transit);

        var after = await rig.RunAsync(new { type = "tweak", time = Transit.AddHours(4) });

        Expect.Configured(after);
        Assert.Equal(before.Robots.Select(fibre => fibre.TargetId), after.Robots.Select(fibre => fibre.TargetId));
        Assert.InRange(before.Robots.Zip(after.Robots, (a, b) => (a.MeasuredMm - b.MeasuredMm).Value.Length).Max(), 0.02, 0.5);
        Assert.InRange(after.DurationS, 0.5, 10);
    }

    [Fact]
    public async Task ATweakWithNoFieldFailsAndLaterTasksGoOn()
    {
        await using var rig = new Rig(SmallPlate.Spec());

        var tweak = await rig.Rehearsal.RunAsync(new { type = "tweak" });

        Assert.Equal((TaskState.Failed, "taskFailed"), (tweak.State, Assert.Single(rig.Alarms).Code));
        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(1)));
    }

    [Fact]
    public async Task AfterAStopNoFurtherMoveIsSentUntilResume()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(Rig.WarmUpMoves + 10, () => rig.Room.Interlock.StopAsync());
        var configuring = rig.ConfigureAsync(SmallPlate.Field(1));
        await Eventually.Async(() => rig.Room.Tasks.Open is [{ Info.Detail: "Waiting for resume" }]);
        Assert.Equal(Rig.WarmUpMoves + 10, rig.Moves);

        await rig.Room.Interlock.ResumeAsync();

        Expect.Configured(await configuring);
        Assert.Empty(rig.MovedWhileLocked);
    }

    [Fact]
    public async Task ABugThatAnOperatorDisablesMidMoveStaysWhereItIs()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        Vec2? placeMm = null;
        rig.After(Rig.WarmUpMoves + 8, async () =>
        {
            await rig.Room.Interlock.DisableAsync("12", "By hand");
            placeMm = (await rig.TruthAsync()).FibresMm[11];
        });

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Expect.Configured(result);
        Assert.Equal((1, placeMm), (result.Replans, (await rig.TruthAsync()).FibresMm[11]));
    }

    [Fact]
    public async Task RetractedBugsHaveNoPositionAndTheNextFieldDeploysThem()
    {
        await using var rig = new Rig(SmallPlate.Spec());

        await rig.Rehearsal.RunAsync(new { type = "retract" });
        var (scene, frame) = rig.Room.View.Newest;

        Assert.True(scene.Unpack(frame, 0) is { State: "retracted", Values.Count: 0 });
        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(1)));
    }

    [Slow]
    [Fact]
    public async Task LearnedPersonalitiesCutPrecisionMovesByFortyPercent()
    {
        static async Task<double> MeanMovesAsync(bool learnPersonalities)
        {
            await using var rig = new Rig(SmallPlate.Spec() with { Settings = WireJson.ToElement(new { learnPersonalities }) });
            var moves = new List<double>();
            for (var seed = 1; seed <= 8; seed++)
                moves.Add((await rig.ConfigureAsync(SmallPlate.Field(seed))).MeanPrecisionMoves);
            return moves.Average();
        }

        Assert.InRange(await MeanMovesAsync(true) / await MeanMovesAsync(false), 0.1, 0.6);
    }

    [Fact]
    public async Task PersonalitiesAreStoredWhenTheyDriftAndOutlastARestart()
    {
        var store = new MemoryStore();
        int before;
        await using (var rig = new Rig(SmallPlate.Spec(), store))
        {
            var storedInMidField = 0;
            rig.After(Rig.WarmUpMoves + 30, () => storedInMidField = rig.Calibrations<BugPersonality>("personality").Count);
            await rig.ConfigureAsync(SmallPlate.Field(1));
            Assert.Equal(SmallPlate.Bugs, storedInMidField);
            for (var seed = 2; seed <= 8; seed++)
                await rig.ConfigureAsync(SmallPlate.Field(seed));
            before = rig.Calibrations<BugPersonality>("personality").Count;
        }

        // Neither plate is warmed up, so all that differs between them is what was stored.
        await using var restarted = new Rig(SmallPlate.Spec(), store);
        await using var untaught = new Rig(SmallPlate.Spec() with { Settings = WireJson.ToElement(new { learnPersonalities = false }) });
        var taughtMoves = (await restarted.ConfigureAsync(SmallPlate.Field(1))).MeanPrecisionMoves;
        var untaughtMoves = (await untaught.ConfigureAsync(SmallPlate.Field(1))).MeanPrecisionMoves;

        Assert.True(taughtMoves < 0.8 * untaughtMoves, $"{taughtMoves} against {untaughtMoves}");
        Assert.InRange(restarted.Calibrations<BugPersonality>("personality").Count - before, 0, SmallPlate.Bugs / 3);
    }
}
