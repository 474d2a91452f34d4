using System.Text;
using System.Text.Json;
using Swarmdeck.Core.Input;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Tests;

public sealed class ElementFileTests
{
    public static TheoryData<string> Spellings =>
    [
        Samples.Tle, Samples.Csv, Samples.Json, Samples.Xml, Samples.Json.Trim('[', ']'),
        Samples.Kvn, Samples.Kvn.Replace(" = ", "\t=").ReplaceLineEndings("\r\n"),
        $"// A comment\n{Samples.Json.Replace("123456", "123456.0")}",
        Samples.Tle.ReplaceLineEndings("\r"), Samples.Tle.ReplaceLineEndings("\r\n\r\n  "), $"# A comment\n0 {Samples.Tle}",
        Samples.Tle.Replace(' ', '\u00A0').Replace("1\u00A0TEST", "1 TEST"), Samples.Csv.Replace(',', ';').Replace('.', ','),
    ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void EveryFormatGivesTheSameSet(string text)
    {
        var catalogue = ElementFile.Read(new MemoryStream(Encoding.Unicode.GetBytes("\uFEFF" + text)));
        Assert.Equal(Samples.Set, Assert.Single(catalogue.Objects));
        Assert.Empty(catalogue.Warnings);
    }

    [Fact]
    public void AMissingChecksumIsAWarning()
    {
        var catalogue = ElementFile.Read($"{Samples.Line1[..^1]}\n{Samples.Line2[..^1]}");
        Assert.Equal(Samples.Set with { Name = null }, Assert.Single(catalogue.Objects));
        Assert.Contains("no checksum", Assert.Single(catalogue.Warnings));
    }

    [Fact]
    public void ABadSetIsNamedAndTheOthersAreKept()
    {
        var text = $"LOST\n{Samples.Line1}\n{Samples.Tle.Replace("71.5000", "71.6000")}{Samples.Line1}\n{Samples.Line2}";
        var catalogue = ElementFile.Read(text);
        Assert.Null(Assert.Single(catalogue.Objects).Name);
        Assert.Collection(catalogue.Warnings, one => Assert.Contains("line 2 is left out: its second line", one),
            two => Assert.Contains("wrong checksum", two));
        Assert.Equal(71.6, ElementFile.Read(text, ignoreChecksums: true).Objects[0].InclinationDeg);
    }

    [Fact]
    public void WhatCannotBeTrustedIsRefusedWithItsCause()
    {
        Refused(Samples.Tle.Replace("  ", " "), "not in their columns");
        Refused(Samples.Tle.Replace("2 C3456", "2 D3456"), "different objects");
        Refused(Samples.Xml.Replace("TEME", "GCRF"), "only TEME");
        Refused(Samples.Json.Replace("0.0012", "1.2"), "eccentricity");
        Refused(Samples.Json.Replace("\"BSTAR\"", "\"B\""), "BSTAR is missing");
        Refused(Samples.Csv.Replace("2028-12-31T12:00:00.000000", "01/02/2028 12:00"), "is not a time");
        Refused("norad_id,x_km\n5,7000", "no element sets");

        static void Refused(string text, string cause) =>
            Assert.Contains(cause, Assert.Throws<InputException>(() => ElementFile.Read(text)).Message);
    }

    [Fact]
    public void AKvnMessageThatLacksAKeyTakesNoneFromItsNeighbours()
    {
        var lacking = Samples.Kvn.Replace("BSTAR ", "COMMENT ");
        var catalogue = ElementFile.Read($"{Samples.Kvn}\n{lacking}\n{Samples.Kvn.Replace("1 TEST", "R/B [2]")}");

        Assert.Equal(["1 TEST", "R/B [2]"], catalogue.Objects.Select(set => set.Name));
        Assert.Contains("line 20 is left out: BSTAR is missing", Assert.Single(catalogue.Warnings));
    }

    [Fact]
    public void DamagedFilesFailCleanly()
    {
        foreach (var text in (string[])[Samples.Tle, Samples.Csv, Samples.Json, Samples.Xml, Samples.Kvn])
        {
            Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(text), 300,
                file => Assert.All(ElementFile.Read(file, ignoreChecksums: true).Objects,
                set => Assert.True(
                    new Sgp4(set).At(1440) is { Error: not PropagationError.None } or { PositionKm.Length: > 6378 and < 30_000 })));
        }
    }

    [Theory]
    [InlineData("debris/fengyun-1c-debris_2026-04.tle", 1867)]
    [InlineData("debris/analyst_2026-04.omm.json", 589)]
    [InlineData("debris/iridium-33-debris_2025-04.omm.csv", 121)]
    [InlineData("sgp4/sample_omm.xml", 1)]
    public void PublishedCataloguesAreReadWhole(string name, int count) =>
        Assert.Equal((count, 0), Shared(name) is var (_, objects, warnings)
            ? (objects.DistinctBy(set => set.NoradId).Count(), warnings.Count)
            : default);

    [Theory]
    [InlineData("cosmos-2251", 585)]
    [InlineData("iridium-33", 108)]
    public void TleAndJsonOfTheSameObjectsAgree(string cloud, int count)
    {
        var pairs = Shared($"debris/{cloud}-debris_2026-04.tle").Objects.Zip(Shared($"debris/{cloud}-debris_2026-04.omm.json").Objects)
            .ToList();
        Assert.Equal(count, pairs.Count);
        foreach (var (tle, json) in pairs)
        {
            Assert.Equal((tle.NoradId, tle.Name), (json.NoradId, json.Name));
            Assert.Equal(tle.Epoch, json.Epoch, TimeSpan.FromMilliseconds(1));
            Assert.InRange(new Sgp4(tle).At(1440).PositionKm.DistanceTo(new Sgp4(json).At(1440).PositionKm), 0, 0.003);
        }
    }

    [Fact]
    public void SetsFromBugReportsAreReadRightly()
    {
        using var cases = JsonDocument.Parse(File.ReadAllText(Checkout.Shared("data/orbit/tle_edge_cases.json")));
        var (_, sets, warnings) = ElementFile.Read(
            string.Join('\n', cases.RootElement.EnumerateArray().Select(one => $"{one.GetProperty("line1")}\n{one.GetProperty("line2")}")));
        Assert.Equal(["270000", "58", "511", "53577", "43700", "55897"], sets.Select(set => set.NoradId));
        Assert.Equal([0.15605e-2, 0.10762e-4, 0.7251e-4, 0.87e-10, 0, 0.44853e-1], sets.Select(set => set.Bstar));
        Assert.Contains("Object 58", Assert.Single(warnings));
        Assert.Equal(7639.455, new Sgp4(sets[0]).At(0).PositionKm.Length, 1e-3);
        Assert.True(new Sgp4(sets[4]).IsDeepSpace);
        Assert.All((int[])[2, 22], days => Assert.Equal(PropagationError.Decayed, new Sgp4(sets[5]).At(1440 * days).Error));
    }

    private static ElementCatalogue Shared(string name) => ElementFile.Read(File.ReadAllText(Checkout.Shared($"data/orbit/{name}")));
}
