using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Arms.Tests;

public class SpecTests
{
    private const string TwoRobots = "id,x,y\n1,0,0\n2,22.4,0\n";

    private static readonly InstallationSpec Spec = new() { Id = "array", Kind = "arms", Layout = TwoRobots };

    [Fact]
    public async Task EveryDeclaredTaskHasAHandlerAndKeepsItsPlace()
    {
        var kind = new ArmsKind();
        await using var rehearsal = new Rehearsal(kind, Spec);

        string[] shared = ["configureField", "tweak", "park", "prepareRoutes", "night", "observe", "tile"];
        Assert.Equal(
            [.. shared, "planExposures", "clearCollision", "declarePose", "calibrateArms", "calibrateCamera"], kind.Info.TaskTypes);
        Assert.Equal(kind.Info.TaskTypes.Order(), rehearsal.Controller.Tasks.Names().Order());
    }

    [Theory]
    [InlineData("layout", "id,x,y\n1,0,0\n2,1,0\n", "{}")]
    [InlineData("layout", "id,x,y\n1,0,0\n2,1,0\n", """{"geometry": {"bufferMm": 1.5}}""")]
    [InlineData("settings", TwoRobots, """{"geometry": {"bufferMm": 15}}""")]
    [InlineData("settings", TwoRobots, """{"telescope": {"weather": {"pressureHpa": 5}}}""")]
    public void AnErrorCarriesTheKeyThatCausedIt(string key, string layout, string settings)
    {
        var spec = Spec with { Layout = layout, Settings = JsonElement.Parse(settings) };

        Assert.Equal(key, Assert.Throws<InputException>(() => new ArmInstrument(spec)).Key);
    }

    [Fact]
    public void SettingsReplaceOnlyTheKeysThatTheyGiveAndNullTakesOneAway()
    {
        var settings = JsonElement.Parse("""{"telescope": {"site": {"heightM": 100}}, "geometry": {"fibreMm": null}}""");

        var changed = new ArmInstrument(Spec with { Settings = settings });

        var preset = new ArmInstrument(Spec);
        Assert.Equal(preset.Spec.Telescope.Site with { HeightM = 100 }, changed.Spec.Telescope.Site);
        Assert.Equal(preset.Home.Geometry with { FibreMm = null }, changed.Home.Geometry);
    }

    [Fact]
    public async Task WhatTheLayoutsReaderSaysComesBackAsAWarning()
    {
        await using var rehearsal = new Rehearsal(new ArmsKind(), Spec with { Layout = TwoRobots + "#3,44.8,0\n" });

        Assert.Contains("Line 4", Assert.Single(rehearsal.Controller.Warnings));
    }
}
