using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Starbugs.Files;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Tests.Files;

public class LayoutFileTests
{
    private const string Plain = "bug_id,x_mm,y_mm,role\n3,-137.8,54.5,science\n46,0,17.125,guide\n";

    [Theory]
    [InlineData("homes-309.csv", 309, 9, 3)]
    [InlineData("homes-159.csv", 159, 9, 1)]
    [InlineData("homes-159-2016.csv", 159, 9, 1)]
    [InlineData("homes-110-2020.csv", 110, 3, 1)]
    public void ReferenceLayoutsLoad(string name, int bugs, int guides, int lastGroup)
    {
        using var file = File.OpenRead(Checkout.Shared($"data/sky/layout/{name}"));
        var layout = LayoutFile.Read(file);
        Assert.Equal((bugs, guides, lastGroup), (layout.Bugs.Count, layout.Bugs.Count(bug => bug.IsGuide), layout.Bugs[^1].Group));
        Assert.Equal(new StarbugGeometry(), layout.Geometry);
    }

    [Theory]
    [InlineData(Plain)]
    [InlineData("Homes\r\n\r\nRole;Bug ID;X (mm);Y (mm)\r\nScience;3,0;-137,8;54,5\r\nGUIDE;46,0;0;17,125\r\n")]
    [InlineData(Plain + "Total,-137.8,71.625,\n")]
    public void TheSameLayoutSavedInAnotherWay(string text) =>
        Assert.Equal([new BugHome("3", new(-137.8, 54.5), false, 0), new BugHome("46", new(0, 17.125), true, 0)], Read(text).Bugs);

    [Theory]
    [InlineData("46,0,", "3,0,", "line 3, the id '3' is used a second time")]
    [InlineData("0,17.125", "-137.8,60", "line 3, bug 46's home is 5.5 mm from bug 3's")]
    [InlineData("guide", "gide", "line 3, the role 'gide'")]
    [InlineData("54.5", "", "line 2, y_mm is empty")]
    [InlineData("54.5", "54500", "is it in millimetres?")]
    [InlineData("x_mm", "x (cm)", "must be in millimetres")]
    public void ABadRowRefusesTheLayout(string sound, string broken, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Plain.Replace(sound, broken))).Message);

    [Theory]
    [InlineData("m1_x_mm,m1_y_mm,m2_x_mm,m2_y_mm,m3_x_mm,m3_y_mm")]
    [InlineData("M1 X (mm),M1 Y (mm),M2 X (mm),M2 Y (mm),M3 X (mm),M3 Y (mm)")]
    public void TheAsBuiltTableIsReadAndMayLeaveABugOut(string headings)
    {
        var bugs = Read($"id,x_mm,y_mm,{headings}\n1,0,0,2,0,-0.5,1.9,-1.4,-1.4\n2,17,0,,,,,,\n").Bugs;

        Assert.Equal([new(2, 0), new(-0.5, 1.9), new(-1.4, -1.4)], bugs[0].MetrologyMm);
        Assert.Null(bugs[1].MetrologyMm);
    }

    [Theory]
    [InlineData("m3_y_mm", "note", "has no column m3_y_mm")]
    [InlineData("1.9,", ",", "line 2, m2_y_mm is empty")]
    [InlineData("1.9,", "1900,", "line 2, the metrology fibres must be in millimetres")]
    [InlineData("-0.5,1.9", "0.3,-0.7", "line 2, the metrology fibres must make a triangle")]
    public void ABadAsBuiltTableRefusesTheLayout(string sound, string broken, string message)
    {
        const string AsBuilt = "id,x_mm,y_mm,m1_x_mm,m1_y_mm,m2_x_mm,m2_y_mm,m3_x_mm,m3_y_mm\n1,0,0,2,0,-0.5,1.9,-1.4,-1.4\n";

        Assert.Contains(message, Assert.Throws<InputException>(() => Read(AsBuilt.Replace(sound, broken))).Message);
    }

    [Fact]
    public void ALargerInstrumentGetsALargerPlate()
    {
        var layout = Read("id,x,y,group\n1,300,0,4\n");
        Assert.Equal((312, 4), (layout.Geometry.PlateRadiusMm, layout.Bugs[0].Group));
    }

    [Fact]
    public void ADamagedLayoutGivesOnlyCleanErrors() =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(Plain), 500, file => LayoutFile.Read(file));

    private static StarbugLayout Read(string text) => LayoutFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
