using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Simulation;
using Swarmdeck.Starbugs;

namespace Swarmdeck.Programmes.Tests;

public class ChoosingTests
{
    private static readonly FieldQuestion Now = new(Books.Evening, 900);

    [Fact]
    public async Task TheBestTargetsThatAreUpComeFirstAndNothingIsOfferedByDay()
    {
        var books = await new Books().WithAsync(
        [
            .. Books.Patch(158, -31, 200, prefix: "overhead"),
            .. Books.Patch(185, -31, 200, prefix: "wanted", priority: 3),
            .. Books.Patch(340, -20, 200, prefix: "down", priority: 100),
        ]);

        var ranked = await books.Planner.RankAsync(Books.Id, Now, 20, default);

        Assert.InRange(ranked[0].RaDeg, 181, 189);
        Assert.All(ranked, field => Assert.InRange(field.RaDeg, 150, 192));
        Assert.Contains(ranked[0].Reasons, reason => reason.StartsWith("It stands at 6", StringComparison.Ordinal));
        Assert.Empty(await books.Planner.RankAsync(Books.Id, Now with { Time = Books.Evening.AddHours(-8) }, 5, default));
    }

    [Fact]
    public async Task OfTwoLikeFieldsTheOneThatWillSetComesBeforeTheOneThatRisesAndTheNearBeforeTheFar()
    {
        var west = Enumerable.Range(0, 4).Select(n => new Target($"west{n}", 118, -32 + 0.6 * n)).ToList();
        var books = await new Books()
            .WithAsync([.. west, .. west.Select(one => one with { Id = $"east{one.Id}", RaDeg = one.RaDeg + 80 })]);
        var brief = new FieldQuestion(null, 30);

        var byNight = (await books.Planner.RankAsync(Books.Id, Now, 1, default))[0];
        var fromTheEast = (await books.Planner.RankAsync(Books.Id, brief with { Pointing = new SkyPlace(200, -31) }, 1, default))[0];

        Assert.InRange(byNight.RaDeg, 112, 124);
        Assert.Contains(byNight.Reasons, reason => reason.StartsWith("It leaves the limits", StringComparison.Ordinal));
        Assert.InRange(fromTheEast.RaDeg, 192, 204);
    }

    [Fact]
    public async Task NothingNearTheRisenMoonIsOffered()
    {
        var fullMoon = new DateTime(2027, 5, 20, 14, 0, 0, DateTimeKind.Utc);
        var moon = new SunAndMoon(fullMoon, new TelescopeSite()).MoonFrom(0, 0);
        var books = await new Books().WithAsync(Books.Patch(moon.RaDeg, moon.DecDeg - 10, 100));

        Assert.Empty(await books.Planner.RankAsync(Books.Id, Now with { Time = fullMoon }, 5, default));
        Assert.NotEmpty(await books.Planner.RankAsync(Books.Id, Now with { Time = fullMoon.AddDays(10) }, 5, default));
    }

    [Fact]
    public async Task ALoneTargetAtTheVeryEdgeOfTheSitesReachGetsAField()
    {
        var books = await new Books().WithAsync([new Target("edge", 200, 28.7)]);

        var likely = await books.Planner.LikelyFieldsAsync(Books.Id, Now, 10, default);

        Assert.Equal(1, Assert.Single(likely).Targets);
    }

    [Fact]
    public async Task AFieldOffersOnlyWhatIsWantedAndKeepsItsSkyClearOfTheRest()
    {
        var programme = Books.Empty with { Quotas = new FibreQuotas { Sky = 3 } };
        var books = await new Books(programme)
            .WithAsync("id,ra,dec,role\ndone,150,-30,\nwanted,150.5,-30,\nout,151,-30,\nstar,150,-31,standard\n");
        await books.ExposeAsync(900, ["done"]);
        await books.ChangeAsync(new TargetChange { TargetId = "out", Withdrawn = true });

        var made = await books.Planner.MakeFieldAsync(Books.Id, new() { RaDeg = 150, DecDeg = -30 }, default);

        var field = await books.Room.FindFieldAsync(made.Id, default);
        var placed = PlacedField.Of(field with { CoverageDeg = 180 }, books.Kind.Describe(books.Spec).Spec, null);
        Assert.Equal(["wanted", "star"], placed.Targets.Where(one => !one.IsGenerated).Select(one => one.Target.Id));
        Assert.Null(placed.SkyAt(default));
        Assert.NotNull(placed.SkyAt(new Vec2(-20, 0)));
        await Assert.ThrowsAsync<ConflictException>(
            () => books.Planner.MakeFieldAsync(Books.Id, new() { RaDeg = 10, DecDeg = 0 }, default));
    }

    [Fact]
    public async Task ATileOfTheTilingIsPreferredWhileItsTargetsWantIt()
    {
        var books = await new Books().WithAsync([.. Books.Patch(158, -31, 30, sizeDeg: 2), new Target("a", 170, -31) { Priority = 20 }]);
        await books.Store.ReplaceTilesAsync(Books.Id, [(new TileSummary(7, 170.5, -31, 40, 20), ["a"])], default);

        var first = (await books.Planner.RankAsync(Books.Id, Now, 1, default))[0];
        await books.ChangeAsync(new TargetChange { TargetId = "a", Verdict = TargetVerdict.Done });

        Assert.Equal((7, 170.5, 40), (first.Tile, first.RaDeg, first.PositionAngleDeg));
        Assert.All(await books.Planner.RankAsync(Books.Id, Now, 5, default), field => Assert.Null(field.Tile));
    }

    [Fact]
    public async Task AForecastWaitsForTheSeasonAndGrowsWithBadWeather()
    {
        var books = await new Books().WithAsync(Books.Patch(30, 10, 3000, sizeDeg: 10));

        var clear = await books.Planner.ForecastAsync(Books.Id, Books.Evening, 1800, 0, default);
        var cloudy = await books.Planner.ForecastAsync(Books.Id, Books.Evening, 1800, 0.5, default);

        // RA 2 h is behind the Sun in May, and comes above 30° before dawn in June.
        Assert.InRange(clear.FinishesAt.Value, new DateTime(2027, 7, 1), new DateTime(2027, 8, 15));
        Assert.InRange((cloudy.FinishesAt - clear.FinishesAt).Value.TotalDays, 10, 40);
    }

    [Slow]
    [Fact]
    public async Task AShortSeasonKeepsEveryLimitByAstropyAndBeatsTheHighestTile()
    {
        var settings = WireJson.ToElement(new { nights = 22, targets = 2500, exposureS = 14_400, sampleEvery = 0 });
        var scenario = new SeasonScenario([new StarbugsKind()]);

        var best = await scenario.RunAsync(settings, null, 2, new Progress<string>(), default);
        var highest = await scenario.RunAsync(settings, "highestTile", 2, new Progress<string>(), default);

        Assert.True(best.Succeeded && highest.Succeeded);
        Assert.True(best.Metrics["weightedCompleted"] > highest.Metrics["weightedCompleted"]);
        var margins = JsonSerializer.Deserialize<double[]>(await Astropy.RunAsync(SeasonCheck.Script, best.Details.Value.GetRawText()));
        Assert.All(margins, marginDeg => Assert.InRange(marginDeg, 0, 180));
    }
}
