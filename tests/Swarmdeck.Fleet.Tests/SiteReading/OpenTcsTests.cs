using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class OpenTcsTests
{
    /// <summary>A to B is straight and can be driven backwards. B to C bends by way of (14, 0), and C to A is locked.</summary>
    public const string Model = """
        <?xml version="1.0" encoding="UTF-8"?>
        <model version="7.0.0" name="plant">
          <point name="A" positionX="0" positionY="0" vehicleOrientationAngle="90" type="PARK_POSITION"/>
          <point name="B" positionX="10000" positionY="0" vehicleOrientationAngle="NaN" type="HALT_POSITION"/>
          <point name="C" positionX="14000" positionY="4000" type="REPORT_POSITION"/>
          <path name="AB" sourcePoint="A" destinationPoint="B" maxVelocity="1500" maxReverseVelocity="300">
            <peripheralOperation name="Open" locationName="Gate"/>
          </path>
          <path name="BC" sourcePoint="B" destinationPoint="C" maxVelocity="500" maxReverseVelocity="0">
            <pathLayout connectionType="BEZIER"><controlPoint x="280" y="0"/><controlPoint x="280" y="0"/></pathLayout>
          </path>
          <path name="CA" sourcePoint="C" destinationPoint="A" maxVelocity="500" maxReverseVelocity="0" locked="true"/>
          <locationType name="Socket"><allowedOperation name="CHARGE"/></locationType>
          <location name="Gate" positionX="4000" positionY="1500" type="Door"/>
          <location name="Plug" positionX="0" positionY="0" type="Socket"><link point="B"/></location>
          <location name="Goods out" positionX="0" positionY="0" type="Bay"><link point="C"/></location>
          <block name="Bend" type="SINGLE_VEHICLE_ONLY"><member name="BC"/><member name="C"/></block>
          <visualLayout name="v" scaleX="50.0" scaleY="50.0"/>
        </model>
        """;

    /// <summary>The same bend in version 0.0.2, drawn 5 m north of where it is.</summary>
    private const string OldModel = """
        <model version="0.0.2">
          <point name="B" xPosition="10000" yPosition="0"/>
          <point name="C" xPosition="14000" yPosition="4000"/>
          <path name="BC" sourcePoint="B" destinationPoint="C" maxVelocity="500"/>
          <visualLayout scaleX="50.0" scaleY="50.0">
            <modelLayoutElement visualizedObjectName="B">
              <property name="POSITION_X" value="10000"/><property name="POSITION_Y" value="5000"/>
            </modelLayoutElement>
            <modelLayoutElement visualizedObjectName="C">
              <property name="POSITION_X" value="14000"/><property name="POSITION_Y" value="9000"/>
            </modelLayoutElement>
            <modelLayoutElement visualizedObjectName="BC">
              <property name="CONN_TYPE" value="BEZIER"/><property name="CONTROL_POINTS" value="280,-100;280,-100"/>
            </modelLayoutElement>
          </visualLayout>
        </model>
        """;

    [Fact]
    public void PathsLocationsDoorsAndBlocksAreKeptAndTheRestIsNamed()
    {
        var setup = SetupOf(Model, new { robotCount = 1 });
        var site = setup.Map.Site;
        var straight = site.Lanes[0];
        Assert.False(straight.OneWay);
        Assert.Equal((1.5, 0.3), (straight.RulesTowards(new(1, 0)).SpeedLimitMPerS, straight.RulesTowards(new(-1, 0)).SpeedLimitMPerS));
        Assert.Equal(
            [("Plug", SitePlaceRole.Charger), ("Goods out", SitePlaceRole.Station), ("A", SitePlaceRole.Parking)],
            site.Places.Select(place => (place.Id, place.Role)));
        AssertNear(new(4, 0), Assert.Single(site.Doors).MiddleM);
        Assert.Equal(site.Lanes.Skip(1).Select(lane => lane.Id), Assert.Single(site.Blocks).LaneIds);
        Assert.Equal(Math.PI / 2, Assert.Single(site.NodeTerms).Value[0].ThetaRad);

        Assert.Equal("C", Assert.Single(setup.Found(SiteFindingCode.RuleNotKept)).Subject);
        Assert.Equal("Goods out", Assert.Single(setup.Found(SiteFindingCode.NoWayOut)).Subject);
        Assert.Contains(setup.Warnings, warning => warning.Contains("locked") && warning.Contains("'CA'"));
    }

    [Fact]
    public void ADirectionThatAllowsOnlyACrawlIsNotDriven()
    {
        var site = Read(Model.Replace("maxReverseVelocity=\"300\"", "maxReverseVelocity=\"1\""));
        Assert.True(site.Lanes[0].OneWay);
        Assert.Contains(site.Findings, finding => finding.Message.Contains("under 10 mm/s: 'AB'"));
    }

    [Theory]
    [InlineData(Model)]
    [InlineData(OldModel)]
    public void ACurveIsFollowedWithinTwoCentimetres(string model)
    {
        var pieces = Read(model).Lanes.Where(lane => lane.IsNamed("BC")).ToList();
        Assert.All(pieces, piece => Assert.True(piece is { OneWay: true, Rules.SpeedLimitMPerS: 0.5 }));
        for (var share = 0.0; share <= 1; share += 0.01)
        {
            var onCurve = new Vec2(14 - 4 * Math.Pow(1 - share, 3), 4 * Math.Pow(share, 3));
            Assert.InRange(pieces.Min(piece => new Segment(piece.FromM, piece.ToM).DistanceTo(onCurve)), 0, 0.021);
        }
    }

    [Theory]
    [InlineData("destinationPoint=\"B\"", "destinationPoint=\"Z\"", "On line 6, the destinationPoint 'Z' is no point")]
    [InlineData("positionX=\"10000\"", "positionX=\"ten\"", "On line 4, positionX must be a number, not 'ten'")]
    [InlineData("name=\"C\" positionX", "name=\"B\" positionX", "On line 5, a second point is named 'B'")]
    [InlineData("</block>", "", "not valid XML on line 19")]
    public void ABadModelIsRefusedWithItsLine(string sound, string damaged, string cause) =>
        Assert.Contains(cause, RefusalOf(Model.Replace(sound, damaged)));

    [Fact]
    public void NoEntityIsExpandedAndNestingIsLimited()
    {
        Assert.Contains("undeclared entity", RefusalOf("""<!DOCTYPE model [<!ENTITY e "A">]><model><point name="&e;"/></model>"""));
        Assert.Contains("nested deeper", RefusalOf("<model>" + string.Concat(Enumerable.Repeat("<a>", 100_000))));
    }

    [Fact]
    public void ADamagedModelFailsCleanly() =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(Model), 200, file => Read(new StreamReader(file).ReadToEnd()));

    [Fact]
    public void EveryPlaceOfOpenTcssOwnModelCanBeReached()
    {
        var setup = Shared("fleet/sites/Demo-01.xml");
        var site = setup.Map.Site;
        Assert.Equal((4, 2, 1), (setup.NodesOf(SitePlaceRole.Charger).Count(), site.Blocks.Count, site.Doors.Count));
        Assert.All(setup.Findings, finding => Assert.True(finding.Code is SiteFindingCode.Note or SiteFindingCode.RuleNotKept));
    }
}
