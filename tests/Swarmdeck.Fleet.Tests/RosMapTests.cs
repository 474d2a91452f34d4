using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

public class RosMapTests
{
    [Theory]
    [InlineData("image: hall.pgm\nresolution: 4\norigin: [10, 20, 0]")]
    [InlineData("\uFEFF---\r\nimage: 'hall.pgm' # The hall\r\nresolution: 4.0#m\r\norigin:\r\n  - 10\r\n  - 20\r\n  - 0\r\n...\r\n")]
    [InlineData("image: \"hall.pgm\"\nresolution: 1\nresolution: 4\norigin: 10, 20, 0")]
    [InlineData("image: >-\n  hall.pgm\nresolution: !!float 4\norigin: [10,\n  20,\n  0]\nsaved: {}")]
    public void AMapIsReadHoweverItsYamlIsWritten(string yaml)
    {
        var site = Read(yaml);
        AssertIsTheHall(site);
        Assert.Empty(site.Findings);
    }

    [Theory]
    [InlineData("image: hall.pgm\nresolution:4\norigin: [10, 20, 0]")]
    [InlineData("image:hall.pgm\nresolution:4\norigin:[10,20,0]")]
    [InlineData("image: hall.pgm\n\tresolution: 4\n  origin: [10, 20, 0]")]
    [InlineData("The hall\nimage: hall.pgm\nresolution: 4\norigin: [10, 20, 0")]
    [InlineData("%YAML:1.0\nimage: hall.pgm\nresolution: 4\norigin:\n- 10\n - 20\n- 0")]
    [InlineData("- a note\nimage: hall.pgm\nresolution: 4\norigin: [10, 20]\n- 0")]
    public void AMapThatIsNotQuiteYamlIsReadWithAWarningThatNamesTheLine(string yaml)
    {
        var site = Read(yaml);
        AssertIsTheHall(site);
        Assert.Contains("not valid YAML on line", site.Findings[0].Message);
    }

    [Theory]
    [InlineData("\n\nimage: hall.pgm\nresolution: fine\norigin: [10, 20, 0]", "On line 4, the map's resolution must be a number")]
    [InlineData("image: hall.pgm\nresolution: 4\norigin: [10, 20]", "On line 3, the map's origin must be 3 numbers")]
    [InlineData("image: hall.pgm\nresolution 4\norigin: [10, 20, 0]", "gives no resolution. The map is not valid YAML on line")]
    public void ABadMapIsRefusedWithItsLine(string yaml, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(yaml)).Message);

    private static FleetSite Read(string yaml) =>
        SiteReader.TryRead(yaml, name => name == "hall.pgm" ? Encoding.ASCII.GetBytes("P2 2 1 255 254 254") : null, new FleetSettings());

    private static void AssertIsTheHall(FleetSite site)
    {
        var box = site.Floor.Area.EnvelopeInternal;
        Assert.Equal((10, 20, 18, 24), (box.MinX, box.MinY, box.MaxX, box.MaxY));
    }
}
