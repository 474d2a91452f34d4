using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Starbugs.Tests;

public class SpecTests
{
    private const string TwoBugs = "bug_id,x_mm,y_mm\n1,0,0\n2,17,0\n";

    private static readonly InstallationSpec Spec = new() { Id = "plate", Kind = "starbugs" };

    [Fact]
    public async Task EveryDeclaredTaskHasAHandlerAndKeepsItsPlace()
    {
        var kind = new StarbugsKind();
        await using var rehearsal = new Rehearsal(kind, Spec);

        Assert.Equal(
            ["configureField", "tweak", "park", "prepareRoutes", "night", "observe", "tile", "deploy", "retract", "calibrateCamera"],
            kind.Info.TaskTypes);
        Assert.Equal(kind.Info.TaskTypes.Order(), rehearsal.Controller.Tasks.Names().Order());
    }

    [Theory]
    [InlineData("preset", "taipan", null, null)]
    [InlineData("layout", null, "bug_id,x_mm,y_mm\n1,0,0\n2,5,0\n", null)]
    [InlineData("settings", null, null, """{"toleranceUm": 3}""")]
    [InlineData("settings", null, null, """{"tickS": 0.05}""")]
    [InlineData("settings", null, null, """{"tripletMm": [[1, 0], [2, 0], [3, 0]]}""")]
    [InlineData("settings", null, null, """{"deployVacuumKpa": 30}""")]
    [InlineData("settings", null, TwoBugs, """{"geometry": {"minSeparationMm": 20}}""")]
    public void AnErrorCarriesTheKeyThatCausedIt(string key, string? preset, string? layout, string? settings)
    {
        var spec = Spec with { Preset = preset, Layout = layout, Settings = settings is null ? null : JsonElement.Parse(settings) };

        Assert.Equal(key, Assert.Throws<InputException>(() => new StarbugsKind().Describe(spec)).Key);
    }

    [Fact]
    public async Task WhatTheLayoutsReaderSaysComesBackAsAWarning()
    {
        await using var rehearsal = new Rehearsal(new StarbugsKind(), Spec with { Layout = TwoBugs + "#3,34,0\n" });

        Assert.Contains("Line 4", Assert.Single(rehearsal.Controller.Warnings));
    }
}
