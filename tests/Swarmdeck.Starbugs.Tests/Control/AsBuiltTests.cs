using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Simulation;

namespace Swarmdeck.Starbugs.Tests.Control;

/// <summary>Instruments that are not as their drawings, nor as control would like.</summary>
public class AsBuiltTests
{
    private static readonly Roughness Ideal = Roughness.Ideal;

    private static readonly Dictionary<string, Roughness> Imperfections = new()
    {
        ["all at once"] = Roughness.Rough,
        ["noise and air"] = Ideal with { Camera = Ideal.Camera with { NoisePx = 0.03, SeeingPx = 0.02 } },
        ["missing spots and reflections"] = Ideal with { Camera = Ideal.Camera with { DroppedShare = 0.02, Ghosts = 40 } },
        ["stiction and drag"] = Ideal with { StickSteps = 4, Drag = 0.4, FastGait = 0.18 },
    };

    public static TheoryData<string> Names => [.. Imperfections.Keys];

    [Theory, MemberData(nameof(Names))]
    public async Task EveryFibreIsPlacedAndNoBugIsBlamed(string imperfection)
    {
        await using var rig = new Rig(SmallPlate.Spec(), roughness: Imperfections[imperfection]);

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Expect.Configured(result);
        Assert.Empty(rig.Alarms);
        Assert.All(result.Robots.Where(fibre => fibre.TargetId is not null), fibre => Assert.InRange(fibre.UncertaintyUm.Value, 0.01, 1.1));
    }

    [Fact]
    public async Task TheLayoutsTableFindsScienceFibresThatAreOffCentre()
    {
        await using var rig = new Rig(WithTable(bug => Drawn(scienceMm: Vec2.FromDegrees(50 * bug) * 0.03)));

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Expect.Configured(result);
        Assert.Empty(result.Warnings);
        Assert.False(result.Budget.OffsetsAssumed);
    }

    [Fact]
    public async Task WithoutATableShapesAreLearnedAndStoredAndTheOffsetsAreSaidToBeAssumed()
    {
        await using var rig = new Rig(SmallPlate.Spec(), roughness: Ideal with { TripletUm = 20 });
        rig.Intercept = command => command is ReadAsBuilt ? new AsBuiltTable() : null;

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Assert.Equal((result.Assigned, true), (result.OnTarget, result.Budget.OffsetsAssumed));
        Assert.Contains("offsets are assumed", Assert.Single(result.Warnings));
        Assert.Empty(rig.Alarms);
        var shapes = rig.Calibrations<BugShape>("shape");
        Assert.Equal(SmallPlate.Bugs, shapes.Count(shape => shape.OffsetAssumed));
        Assert.InRange(shapes.Average(shape => shape.FromDrawingUm), 12, 25);
    }

    [Theory]
    [InlineData(BudgetTerm.CameraModel, "cameraCalibrationBudget")]
    [InlineData(BudgetTerm.Noise, "cameraCalibrationBudget")]
    [InlineData(BudgetTerm.Shape, "shapeCalibrationBudget")]
    public async Task ABudgetThatCannotBeMetNamesItsTermAndNothingIsCalledOnTarget(BudgetTerm term, string code)
    {
        var roughness = term switch
        {
            BudgetTerm.CameraModel => Ideal with { Camera = Ideal.Camera with { WarpPx = 0.08, WarpLengthShare = 0.08 } },
            BudgetTerm.Noise => Ideal with { Camera = Ideal.Camera with { NoisePx = 0.15 } },
            _ => Ideal with { TripletUm = 20, LabUm = 4 },
        };
        await using var rig = new Rig(WithSettings(new { cameraModel = "lens" }), roughness: roughness);

        var result = await rig.ConfigureAsync(SmallPlate.Field(1));

        Assert.Equal((0, term), (result.OnTarget, result.Budget.BrokenBy));
        Assert.Equal([code, "poorField"], rig.Alarms.Select(alarm => alarm.Code));
        Assert.Equal(term, rig.Calibrations<ErrorBudget>("budget")[^1].BrokenBy);
        Assert.Contains(rig.Room.Subsystems, part => part is { Name: "Camera", Healthy: false });
    }

    [Fact]
    public async Task FiducialsThatAreSeenAndDoNotFitAreNotBlamedOnTheLight()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.EditReading = reading => reading with { SpotsPx = [.. reading.SpotsPx.Select(px => px with { X = px.X * 1.002 })] };

        await rig.Rehearsal.StartAsync();

        Assert.Equal("cameraCalibration", Assert.Single(rig.Alarms).Code);
    }

    [Fact]
    public async Task FramesThatNearlyAlwaysMissSomeBugCallAPersonAndBlameNone()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        var fiducials = Fiducials.Ring(166.5).Count;
        var frames = 0;
        rig.After(Rig.WarmUpMoves + 6, () => rig.EditReading = reading =>
        {
            // Another bug in each frame, counted outwards from the middle of the sensor.
            var spots = reading.SpotsPx.OrderBy(px => px.DistanceTo(new Vec2(3288, 2192))).ToList();
            var hidden = spots[7 * frames++ % Math.Max(1, spots.Count - fiducials)];
            return reading with { SpotsPx = spots.FindAll(px => px.DistanceTo(hidden) > 50) };
        });

        _ = rig.ConfigureAsync(SmallPlate.Field(1));

        await Eventually.Async(() => rig.Alarms.Any());
        Assert.Equal("backIllumination", rig.Alarms.First().Code);
    }

    [Fact]
    public async Task ATripletOfAnotherShapeIsNamedWithItsSides()
    {
        var built = WithSettings(new { tripletMm = new Vec2[] { new(1.5, 0), new(0, 1), new(-1, -1) } });
        await using var simulator = new Rig(built);
        await using var rehearsal = new Rehearsal(new StarbugsKind(), SmallPlate.Spec(),
            controllerFor: room => StarbugsKind.ControllerFor(room, new StarbugInstrument(room.Spec), simulator));

        await rehearsal.StartAsync();

        var alarm = Assert.Single(rehearsal.Store.All<AttentionRaised>()).Alarm;
        Assert.Equal("shapeCalibration", alarm.Code);
        Assert.Contains("2.69", alarm.Message);
    }

    [Fact]
    public async Task AnotherInstrumentsTripletDrivesTickAndVacuumAreSettings()
    {
        await using var rig = new Rig(WithSettings(new
        {
            tripletMm = new Vec2[] { new(1.5, 0), new(0, 1), new(-1, -1) },
            fastDrive = new { frequencyHz = 100, voltageV = 150, stepUm = 30 },
            preciseDrive = new { frequencyHz = 40, voltageV = 50, stepUm = 1 },
            turnStepDeg = 0.3,
            tickS = 1,
            leastVacuumKpa = 70,
        }));
        var voltages = new HashSet<double>();
        rig.Overhear = command => voltages.UnionWith((command as Move)?.Moves.Select(order => order.VoltageV) ?? []);

        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(1)));
        Assert.Equal([50, 150], voltages.Order());

        rig.EditReading = reading => reading with { VacuumKpa = 65 };
        await Eventually.Async(() => rig.Alarms.Any(alarm => alarm.Code == "vacuumLoss"));
    }

    [Fact]
    public async Task AShapeThatChangedWhileTheServerWasOffIsStoredAndTold()
    {
        var store = new MemoryStore();
        await using (var before = new Rig(WithTable(_ => Drawn()), store))
            await before.ConfigureAsync(SmallPlate.Field(1));
        var stored = store.All<CalibrationsMade>()
            .SelectMany(made => made.Calibrations).Last(one => one is { Type: "shape", RobotId: "19" });
        var shape = stored.Values.As<BugShape>();
        var bent = shape with { FibresMm = [shape.FibresMm[0] * 1.0012, shape.FibresMm[1], shape.FibresMm[2]] };
        await store.WriteAsync(new CalibrationsMade([stored with { Version = 2, Values = WireJson.ToElement(bent) }]));

        await using var rig = new Rig(WithTable(_ => Drawn()), store);
        await rig.ConfigureAsync(SmallPlate.Field(2));

        Assert.Equal(new Cause("shapeDrift", "19"), Assert.Single(rig.Alarms).Cause);
        Assert.Equal(SmallPlate.Bugs + 2, rig.Calibrations<BugShape>("shape").Count);
    }

    [Fact]
    public async Task ABugThatIsEnabledWithAChangedShapeIsDrivenAndNeverCalledOnTarget()
    {
        await using var rig = new Rig(WithTable(_ => Drawn()));
        rig.After(Rig.WarmUpMoves + 6, () => rig.Inject("changedShape", "19"));
        await rig.ConfigureAsync(SmallPlate.Field(1));

        await rig.Room.Interlock.EnableAsync("19");
        var result = await rig.ConfigureAsync(SmallPlate.Field(2, count: 300));

        var fibre = result.Robots.Single(robot => robot.Id == "19");
        Assert.True(fibre is { Status: FibreStatus.OffTarget, UncertaintyUm: > 5, TrueErrorUm: > 4.5 }, $"{fibre}");
        Assert.Equal(result.Assigned - 1, result.OnTarget);
    }

    [Fact]
    public async Task AFieldThatLosesATenthOfItsBugsCallsAPerson()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        rig.After(Rig.WarmUpMoves + 6, () => Array.ForEach(["3", "12", "19", "30"], id => rig.Inject("darkFibre", id)));

        await rig.ConfigureAsync(SmallPlate.Field(1));

        Assert.Contains("4 of the 37 robots", Assert.Single(rig.Alarms, alarm => alarm.Code == "poorField").Message);
    }

    [Fact]
    public async Task OneSetOfElectronicsThatDiesIsOneFaultAndNoBugIsBlamed()
    {
        await using var rig = new Rig(SmallPlate.Spec());
        var group = Enumerable.Range(1, SmallPlate.Bugs).Where(id => id % 2 == 0).ToList();
        rig.After(Rig.WarmUpMoves + 6, () => group.ForEach(id => rig.Inject("stuckBug", $"{id}", durationS: 10)));

        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(1)));

        Assert.Equal("deadDrives", Assert.Single(rig.Alarms).Code);
        Assert.Empty(rig.Room.Interlock.Switches.Disabled);
    }

    [Fact]
    public async Task WhileNoAdapterHasConnectedNothingIsKnown()
    {
        await using var rehearsal = new Rehearsal(
            new StarbugsKind(), SmallPlate.Spec() with { Driver = new() { Type = DriverSpec.Remote } });

        _ = rehearsal.StartAsync();

        await Eventually.Async(() => rehearsal.Room.Subsystems.Count > 0);
        var (scene, frame) = rehearsal.Room.View.Newest;
        Assert.Equal("unmeasured", scene.Unpack(frame, 0).State);
        Assert.All(rehearsal.Room.Subsystems.Skip(1), part => Assert.Equal((false, "Unknown"), (part.Healthy, part.Detail)));
    }

    private static InstallationSpec WithSettings(object settings) => SmallPlate.Spec() with { Settings = WireJson.ToElement(settings) };

    private static Vec2[] Drawn(Vec2 scienceMm = default) =>
        [.. Enumerable.Range(0, 3).Select(fibre => TripletShape.Default[fibre] - scienceMm)];

    private static InstallationSpec WithTable(Func<int, Vec2[]> fibresOf)
    {
        var rows = SmallPlate.Spec().Layout.Split('\n').Select((row, bug) => bug == 0
            ? $"{row},m1_x_mm,m1_y_mm,m2_x_mm,m2_y_mm,m3_x_mm,m3_y_mm"
            : row + string.Concat(fibresOf(bug).Select(fibre => $",{fibre.X},{fibre.Y}")));
        return SmallPlate.Spec() with { Layout = string.Join('\n', rows) };
    }
}
