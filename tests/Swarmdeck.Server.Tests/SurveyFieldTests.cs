using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

/// <summary>A survey's file, by REST and by command, down to the fibre table.</summary>
public class SurveyFieldTests(SharedServer shared)
{
    private const string Stars =
        "obj_id,ra,dec,priority,cz,mag\neast,150.1,-30,0,-12.5,15\nbeside,150.101,-30,9,7,15\nbright,149.9,-30,0,1,4";

    [Fact]
    public async Task AFileIsPreviewedUploadedAndConfiguredWithItsOptions()
    {
        const string Query = "ra=10:00:00&dec=-30:00:00&positionAngleDeg=90&priorityOrder=lowerFirst&keepColumns=cz&scienceMagMin=10";
        var (server, id) = await shared.WithSmallPlateAsync();
        var reading = await server.PostAsync<CataloguePreview>("catalogue-previews?hashrow=data", new StringContent(Stars));
        var field = await server.PostAsync<Field>($"fields?{Query}&skyFibres=3&coverageDeg=2", new StringContent(Stars));
        var atNoon = await server.PostAsync<FieldPreview>(
            $"installations/{id}/preview", new { type = "configureField", fieldId = field.Id, time = "2027-09-01T02:00:00Z" });
        var task = await server.FinishAsync(await server.ConfigureAsync(id, field));

        Assert.Equal(["id", "ra", "dec", "priority", null, "mag"], reading.Columns.Select(column => column.Meaning));
        Assert.Collection(
            reading.Warnings, first => Assert.Contains("hashRows", first), second => Assert.Contains("priorityOrder", second));
        Assert.Equal((150, -30, 90), (field.RaDeg, field.DecDeg, field.PositionAngleDeg));
        Assert.Equal((false, Twilight.Day), (atNoon.Sky.Observable, atNoon.Sky.Twilight));
        Assert.Equal(90, atNoon.Scene.GetProperty("eastDeg").GetDouble());
        Assert.Equal(
            [("beside", LeftOutReason.TooClose), ("bright", LeftOutReason.Magnitude)],
            atNoon.LeftOut.Select(one => (one.TargetId, one.Reason)));

        var rows = Rows(await server.Http.GetStringAsync($"tasks/{task.Id}/files/fibres.csv"));
        var east = Assert.Single(rows, row => row["role"] == "science");
        Assert.Equal(
            ("east", "0", "-12.5", 4.64), (east["target_id"], east["priority"], east["cz"], Math.Round(Number(east["commanded_y_mm"]), 2)));
        Assert.Equal(3, rows.Count(row => row["role"] == "sky" && row["status"] == "onTarget"));
    }

    [Slow]
    [Fact]
    public async Task OpticsAreFittedToTheTableThatAssignWrites()
    {
        using var folder = new ScratchFolder();
        var settings = folder.Write("settings.json", """{"telescope": {"optics": {"plateScaleArcsecPerMm": 66, "rotationDeg": "1:30"}}}""");
        string[] centre = ["--ra", "10h00m00s", "--dec", "-30:00:00", "--position-angle-deg", "293"];
        var assigned = await Tool.RunAsync(
        [
            "assign", folder.Write("targets.csv", SmallPlate.Catalogue(1)), "--preset", "taipan-159", "--settings", settings, .. centre,
            "--layout", folder.Write("homes.csv", SmallPlate.Spec().Layout),
            "--fibres", folder.PathOf("fibres.csv"), "--picture", folder.PathOf("plate.svg"),
        ]);
        var fitted = await Tool.RunAsync(
            ["fit-optics", folder.PathOf("fibres.csv"), "--x-column", "commanded_x_mm", "--y-column", "commanded_y_mm", .. centre]);

        Assert.True(assigned.ExitCode == 0 && fitted.ExitCode == 0, assigned.Errors + fitted.Errors);
        var optics = JsonNode.Parse(fitted.Output)["telescope"]["optics"];
        Assert.Equal((66, 1.5), (Math.Round((double)optics["plateScaleArcsecPerMm"], 3), Math.Round((double)optics["rotationDeg"], 3)));
        Assert.DoesNotContain(Rows(File.ReadAllText(folder.PathOf("fibres.csv"))), row => row["status"] == "onTarget");
        Assert.Equal(SmallPlate.Bugs, XElement.Load(folder.PathOf("plate.svg")).Elements().Count(element => element.Name.LocalName == "g"));
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static List<Dictionary<string, string>> Rows(string csv)
    {
        var lines = csv.TrimEnd().Split("\r\n").Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
