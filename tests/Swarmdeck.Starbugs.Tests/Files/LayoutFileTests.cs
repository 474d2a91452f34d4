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
