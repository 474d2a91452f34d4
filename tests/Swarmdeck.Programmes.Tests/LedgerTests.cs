using Swarmdeck.Arms;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Programmes.Ledger;

namespace Swarmdeck.Programmes.Tests;

public class LedgerTests
{
    private const string Three = "id,ra,dec,priority,N_exp,EXPTIME\nonce,10,-30,1,,\ntwice,11,-30,5,2,\nlong,200,-40,5,,1800\n";

    [Fact]
    public async Task ATargetIsCompletedByAsManyExposuresAndSecondsAsItNeeds()
    {
        var books = await new Books().WithAsync(Three);

        await books.ExposeAsync(899.6, ["once", "twice", "long"]);
        Assert.Equal([new(5, 5, 2, 0, 0, 0), new(1, 1, 1, 1, 0, 0)], books.Programme.Priorities);
        await books.ExposeAsync(899.6, ["long"], missed: "twice");

        var twice = await books.TargetAsync("twice");
        Assert.Equal((TargetState.Begun, 1, 899.6), (twice.State, twice.Exposures, twice.ExposedS));
        Assert.Equal(
            [(TargetEventType.Exposed, "1"), (TargetEventType.Missed, "2")], twice.History.Select(one => (one.Type, one.Exposure.EntryId)));
        Assert.Equal((2, 1, 2), (books.Programme.Completed, books.Programme.Remaining, books.Programme.Exposures));
    }

    [Fact]
    public async Task AVerdictEndsATargetEarlyOrAsksForOneMoreExposureHoweverOftenItIsSent()
    {
        var books = await new Books().WithAsync(Three);
        await books.ExposeAsync(900, ["once", "twice", "long"]);
        TargetChange[] verdicts =
        [
            new() { TargetId = "once", Verdict = TargetVerdict.Again },
            new() { TargetId = "twice", Verdict = TargetVerdict.Done },
            new() { TargetId = "long", Verdict = TargetVerdict.Again },
        ];

        await books.ChangeAsync(verdicts);
        await books.ChangeAsync(verdicts);
        Assert.Equal(1, books.Programme.Completed);
        await books.ExposeAsync(900, ["once", "long"]);

        Assert.Equal(["long"], (await books.LedgerAsync()).Where(one => one.State != TargetState.Completed).Select(one => one.Id));
        Assert.Equal(2700, (await books.TargetAsync("long")).NeededS);
    }

    [Fact]
    public async Task TargetsAreWithdrawnPutBackAndReprioritisedTogetherOrNotAtAll()
    {
        var books = await new Books().WithAsync(Three);

        await books.ChangeAsync(new() { TargetId = "once", Priority = 9 }, new() { TargetId = "long", Withdrawn = true });
        var refusal = await Assert.ThrowsAsync<InputException>(
            () => books.ChangeAsync(new() { TargetId = "long", Withdrawn = false }, new() { TargetId = "nobody", Priority = 1 }));

        Assert.Contains("'nobody'", refusal.Message);
        Assert.Equal([new(9, 9, 1, 0, 0, 0), new(5, 5, 2, 0, 1, 0)], books.Programme.Priorities);
        Assert.Equal(3, (await books.ChangeAsync(new TargetChange { TargetId = "long", Withdrawn = false })).Remaining);
        await Assert.ThrowsAsync<InputException>(() => books.ChangeAsync(new TargetChange { TargetId = "once" }));
    }

    [Fact]
    public async Task AddingAFileAgainLeavesItsTargetsAsTheyWere()
    {
        var books = await new Books().WithAsync(Three);
        await books.ExposeAsync(900, ["once"]);

        await books.WithAsync(Three + "new,10,-30.1,1,,\n");

        Assert.Equal((4, 1), (books.Programme.Targets, books.Programme.Completed));
        Assert.Contains(
            books.Programme.Warnings, warning => warning.StartsWith("3 targets are in the programme already", StringComparison.Ordinal));
    }

    [Fact]
    public async Task WhatNeverRisesIsReportedAndKeepsNothingOpenUntilANorthernSiteJoins()
    {
        var programme = Books.Empty with { MagLimits = [new(TargetRole.Science, null, 20)] };
        var books = await new Books(programme).WithAsync("id,ra,dec,mag\nsouth,110,-60,15\nnorth,10,29,15\nfaint,10,-30,22\n");
        await books.Planner.AdoptAsync(Books.Id, default);
        await books.ExposeAsync(900, ["south"]);

        Assert.Equal((2, true), (books.Programme.Unobservable, books.Programme.Finished));
        Assert.Contains("never rises", (await books.TargetAsync("north")).Reason);
        Assert.Contains("magnitude", (await books.TargetAsync("faint")).Reason);

        var apachePoint = new ProgrammePlanner(books.Store, new ArmsKind(), new() { Id = "a", Kind = "arms" }, null, TimeProvider.System);
        Assert.Equal(1, (await apachePoint.AdoptAsync(Books.Id, default)).Remaining);
    }

    [Fact]
    public async Task AnExposureThatWasWorkedOutBeforeAnotherChangeIsNotStored()
    {
        var books = await new Books().WithAsync(Three);
        var stale = await books.Keeper.CreditingAsync("night", new ExposureCredit(Books.Id, "f", new(10, -30), 3, ["once"], []), default);

        await books.ChangeAsync(new TargetChange { TargetId = "twice", Withdrawn = true });

        Assert.False(await books.Store.TryCommitAsync(stale, default));
    }

    [Theory]
    [InlineData("id;RA;Dec;Exposures;Seconds\r\na;110,5;-30;3;1200,5\r\n")]
    [InlineData("id;RA;Dec;Exposures;Seconds\na;110,5;-30;3;1 200,5\n")]
    [InlineData("My survey\n\nID\tra\tdec\tNUMOBS_MORE\texposure_s\na\t110.5\t-30\t3\t1200.5\n")]
    public void NeedsAreReadAsPeopleWriteThem(string file)
    {
        var entry = Assert.Single(Books.Read(file).Entries);

        Assert.Equal((3, 1200.5, 110.5), (entry.NeededExposures, entry.NeededS, entry.Target.RaDeg));
        Assert.Null(entry.Target.Kept);
    }

    [Fact]
    public void ANeedThatIsNoUseCostsAWarningAndTheDefaultHolds()
    {
        var read =
            Books.Read("id,ra,dec,tries\na,100,2,many\nb,1,3,-1\nc,1,4,4\n", new() { ExposuresColumn = "tries", NeededExposures = 2 });

        Assert.Equal([2, 2, 4], read.Entries.Select(entry => entry.NeededExposures));
        Assert.Contains(read.Warnings, warning => warning.Contains("'a'") && warning.Contains("'many'"));
    }

    [Fact]
    public void SecondsThatMayHaveAThousandsMarkAreNotTakenForAFew()
    {
        var read = Books.Read("id;ra;dec;exptime\na;110,5;-30,25;2.400\n");

        Assert.Equal(0, Assert.Single(read.Entries).NeededS);
        Assert.Contains(read.Warnings, warning => warning.Contains("line 2") && warning.Contains("thousands mark"));
    }

    [Fact]
    public async Task WhereLowerPrioritiesComeFirstTheLedgerKeepsTheFilesOwnNumbers()
    {
        var read = Books.Read("id,ra,dec,rank\nfirst,100,2,1\nlast,1,3,7\n", new() { PriorityColumn = "rank" });
        var programme = Books.Empty with { LastRank = read.LastRank };
        var books = new Books(programme);
        await books.Keeper.AddAsync(Books.Id, read, default);

        Assert.Equal([1, 7], books.Programme.Priorities.Select(band => band.From));
        Assert.Equal([7, 1], read.Entries.Select(entry => entry.WeightIn(programme)));
    }

    [Fact]
    public void ABlockKeepsEveryPropertyThatAProgrammesTargetCanHave()
    {
        var target = new Target("Ω 1", 1, 2)
        {
            Role = TargetRole.Standard,
            Priority = 3,
            Subpriority = 0.5,
            Mag = 14,
            PmRaMasPerYr = 4,
            PmDecMasPerYr = 5,
            ParallaxMas = 6,
            WavelengthUm = 0.7,
            FibreType = "BOSS",
            CataloguePosition = new DatedPosition(7, 8, 2016),
            Kept = new Dictionary<string, string> { ["z"] = "0.1" },
        };

        var read = Assert.Single(BlockCodec.Read(BlockCodec.Write([new Entry(target)]))).Target;

        Assert.Equal(WireJson.ToElement(target).GetRawText(), WireJson.ToElement(read).GetRawText());
        Assert.Equal(
            ["Bystander", "CataloguePriority", "RobotId"],
            typeof(Target).GetProperties().Where(property => property.GetValue(read) is null).Select(property => property.Name).Order());
    }

    [Fact]
    public async Task AMapHasBinsOfManyTargetsAndTheTargetsThemselvesCloseUp()
    {
        var books = await new Books().WithAsync(Books.Patch(0, -30, 6000, sizeDeg: 20));
        await books.ExposeAsync(900, ["G1", "G2"]);
        var reader = new LedgerReader(books.Store);
        var one = await books.TargetAsync("G1");

        var whole = await reader.MapAsync(books.Programme, new MapQuery(), default);
        var close = await reader.MapAsync(books.Programme, new MapQuery { RaDeg = one.RaDeg, DecDeg = one.DecDeg, RadiusDeg = 1 }, default);

        Assert.Equal((6000, 2, 0), (whole.Bins.Sum(bin => bin.Targets), whole.Bins.Sum(bin => bin.Completed), whole.Targets.Count));
        Assert.Empty(close.Bins);
        Assert.Contains(one with { History = null }, close.Targets);
    }
}
