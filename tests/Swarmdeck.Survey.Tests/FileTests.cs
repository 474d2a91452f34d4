using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Regression;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

public class FileTests
{
    private static string Example(string name) => File.ReadAllText(Path.Combine(Checkout.Root, "examples", name));

    [Fact]
    public void LinesJoinWhereOneEndsOnAnotherButNotWhereTheyOnlyCross()
    {
        var site = Graph("", "[[0, 0], [5, 0]]", "[[2.5, 0.004], [2.5, 2]]", "[[4.3, -0.5], [4.3, 0.5]]");

        Assert.StartsWith("2 of 11 sites", Assert.Single(Worksites.Unreached(site, [])));
    }

    [Theory]
    [InlineData("[-119.52, 46.55]", "[-119.52, 46.5501]", "", 11.116)]
    [InlineData("[-119.52, 46.55]", "[-119.5199, 46.55]", "", 7.669)]
    [InlineData("[305000, 5158000]", "[305012, 5158000]", "", 12)]
    [InlineData("[10, 10]", "[10, 40]", """ "coordinates": "feet" """, 9.144)]
    public void DegreesFeetAndFarOriginsBecomeMetresAndGoBack(string entry, string end, string settings, double lengthM)
    {
        var place = Worksites.Of(Spec(settings, Layout(entry, $"[{entry}, {end}]"))).Place;

        Assert.Equal(lengthM, place.LinesM[0][1].DistanceTo(place.EntryM), 0.002);
        Assert.InRange(place.EntryM.Length, 0, 10);
        Assert.InRange(place.Georeference.FromMetres(place.LinesM[0][1]).DistanceTo(JsonSerializer.Deserialize<Vec2>(end)), 0, 1e-9);
    }

    [Fact]
    public void APolygonIsAnOpenAreaAndItsHoleAnObstacle()
    {
        var place = Worksites.Of(
            Spec(layout: Layout("[1, 1]", "[[[0, 0], [6, 0], [6, 6], [0, 6], [0, 0]], [[2, 2], [4, 2], [4, 4], [2, 4]]]"))).Place;

        Assert.True(place.IsOpen);
        Assert.InRange(place.Sites.Length, 85, 115);
        Assert.DoesNotContain(place.VerticesM, vertex => vertex is { X: > 2 and < 4, Y: > 2 and < 4 });
    }

    [Theory]
    [InlineData("[0, 3]", "[[0, 0], [5, 0]]", "3 m from the nearest")]
    [InlineData("[0, 0]", "[[0, 0]]", "features[1].geometry.coordinates must have at least 2")]
    [InlineData("[0, 0]", """[[0, 0], [5, "a"]]""", "coordinates[1][1] must be a number")]
    [InlineData("[0, 0]", "[[0, 0], [40000, 0]]", "limit of 20000")]
    [InlineData("[9, 9]", "[[[0, 0], [6, 0], [6, 6]]]", "inside the area")]
    public void ABadLayoutIsRefusedByName(string entry, string shape, string named) =>
        Assert.Contains(named, Assert.ThrowsAny<InputException>(() => Worksites.Of(Spec(layout: Layout(entry, shape)))).Message);

    [Theory]
    [InlineData(""" "tank": {"slotCounts": [72, 30, 15]} """, "must divide")]
    [InlineData(""" "tank": {"slotCounts": [72]} """, "one length for each")]
    [InlineData(""" "tank": {"radiusM": 5} """, "add up to")]
    [InlineData(""" "tether": 5 """, "tetherM")]
    [InlineData(""" "tetherM": 0.2 """, "can reach no site")]
    [InlineData(""" "noiseStd": 30 """, "leastRise")]
    public void BadSettingsAreRefusedByName(string settings, string named) =>
        Assert.Contains(named, Assert.ThrowsAny<InputException>(() => Worksites.Of(Spec(settings))).Message);

    [Fact]
    public void ADamagedLayoutOrTableFailsCleanly()
    {
        Mutations.FailOnlyWith<InputException>(
            Encoding.UTF8.GetBytes(Example("ducts.geojson")), 300, file => Worksites.Of(Spec(layout: new StreamReader(file).ReadToEnd())));
        var table = Encoding.UTF8.GetBytes(string.Join('\n', Example("readings.csv").Split('\n')[..9]));
        Mutations.FailOnlyWith<InputException>(
            table, 60, file => new ReadingMap(ReadingTable.Read(file, new ReadingOptions()), new FitOptions { Restarts = 1 }).GeoJson(1));
    }

    [Theory]
    [InlineData("x,y,value\n1.5,2,30\n")]
    [InlineData("1.5 2 30\n")]
    [InlineData("Zinc;Northing (m);Easting (m)\r\n30;2;1,5\r\n")]
    [InlineData("Survey of 3 May\n\nid,X,Y,Temperature (°C),note\n7,1.5,2,30,hot\n8,4,4,n/a,\n")]
    public void ReadingsAreFoundAsPeopleWriteThem(string text) =>
        Assert.Equal(new SurveyReading(new Vec2(1.5, 2), 30), Assert.Single(Table(text).Readings));

    [Theory]
    [InlineData("x,y,value\n1,2,3\n1,two,3\n", "line 3")]
    [InlineData("x,y,zinc,lead\n1,2,3,4\n", "valueColumn")]
    [InlineData("x,y,value\n", "no readings")]
    [InlineData("x (m),y (ft),value\n1,2,3\n", "same unit")]
    [InlineData("x,y,value\n1,2,1e200\n", "line 2")]
    public void ABadTableIsRefusedByName(string text, string named) =>
        Assert.Contains(named, Assert.ThrowsAny<InputException>(() => Table(text)).Message);

    [Fact]
    public void TheExampleReadingsShowTheirLeakAndSpreadOutTheNextSamples()
    {
        var map = new ReadingMap(Table(Example("readings.csv")), new FitOptions());

        var leak = Assert.Single(map.Chart.Scene.Leaks);
        Assert.InRange(leak.AtM.DistanceTo(new Vec2(13, 5)), 0, leak.SemiMajorM);
        Assert.InRange(leak.SemiMajorM, 0.05, 1.5);
        var next = map.Next(5);
        Assert.All(next, point => Assert.Single(next, other => other.DistanceTo(point) < 1));
        var roles = JsonSerializer.Deserialize<JsonElement>(map.GeoJson(3)).GetProperty("features").EnumerateArray()
            .CountBy(feature => feature.GetProperty("properties").GetProperty("role").GetString()).ToDictionary();
        Assert.Equal(new Dictionary<string, int> { ["leak"] = 1, ["leakRegion"] = 1, ["next"] = 3, ["reading"] = 90 }, roles);
    }

    [Fact]
    public void ReadingsInDegreesAreFittedInMetresAndAnsweredInDegrees()
    {
        var inMetres = Table(Example("readings.csv"));
        var georeference = Model.Georeference.AboutDegrees(new Vec2(10, 70));
        var lines = from reading in inMetres.Readings
                    let at = georeference.FromMetres(reading.AtM)
                    select $"{at.Y},{at.X},{reading.Value}";

        var map = new ReadingMap(Table(string.Join('\n', lines.Prepend("lat,lon,dose"))), new FitOptions());

        Assert.Equal(1, map.Fit.LengthScaleM / new ReadingMap(inMetres, new FitOptions()).Fit.LengthScaleM, 1e-3);
        Assert.InRange(map.Next(1)[0].DistanceTo(new Vec2(10, 70)), 0, 1e-3);
    }

    [Fact]
    public void AUsersTextStaysTextInTheReport()
    {
        var report =
            Encoding.UTF8.GetString(new ReadingMap(Table("x,y,value (<i>)\n0,0,1\n1,1,2\n"), new FitOptions()).Report("<b>Tank</b>", 1));

        Assert.Contains("&lt;b&gt;Tank", report);
        Assert.DoesNotMatch("<[bi]>", report);
    }

    private static ReadingTable Table(string text) =>
        ReadingTable.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), new ReadingOptions());
}
