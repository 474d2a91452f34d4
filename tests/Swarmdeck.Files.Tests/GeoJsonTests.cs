using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;

namespace Swarmdeck.Files.Tests;

public sealed class GeoJsonTests
{
    private const string Point = """{"type": "Point", "coordinates": [1, 2]}""";

    [Theory]
    [InlineData(Point)]
    [InlineData("""{"type": "Point", "coordinates": ["1", "2.0", 30]}""")]
    [InlineData("""{"type": "MultiPoint", "coordinates": [[1, 2]]}""")]
    [InlineData($$"""{"type": "GeometryCollection", "geometries": [{{Point}}]}""")]
    [InlineData($$"""{"type": "Feature", "properties": null, "geometry": {{Point}} }""")]
    [InlineData($$"""{"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [{{Point}}]} }""")]
    [InlineData($$"""{"type": "FeatureCollection", "features": [{"geometry": {{Point}} }]}""")]
    [InlineData($$"""{"type": "FeatureCollection", "features": [{"type": "FeatureCollection", "features": [{{Point}}]}]}""")]
    [InlineData($$"""{"features": [{"geometry": {{Point}} }]}""")]
    [InlineData($$"""{"type": "featureCollection", "features": [{"geometry": {{Point}} }]}""")]
    public void APointIsFoundHoweverItIsWrapped(string json)
    {
        var feature = Assert.Single(Read(json));

        Assert.Null(feature.Flaw);
        Assert.Equal(new Vec2(1, 2), Assert.Single(feature.Geometries).Point());
    }

    [Fact]
    public void PropertiesAreReadAsAttributeTablesWriteThem()
    {
        var feature = Assert.Single(Read("""
            {"type": "Feature", "id": 7, "geometry": null,
             "properties": {"ROLE": " Seam ", "NAME": "loud", "name": "exact", "a": true, "b": "No", "c": 1, "d": "perhaps"}}
            """));

        Assert.Equal(("7", "seam", "exact", null), (feature.Id, feature.Word("role"), feature.Property("name").Text(), feature.Flaw));
        Assert.Equal([true, false, true, null, null], "abcde".Select(key => feature.Flag($"{key}")));
        Assert.Empty(feature.Geometries);
    }

    [Theory]
    [InlineData("""{"type": "Circle"}""", "file.features[0].geometry has the type 'Circle'")]
    [InlineData("""{"coordinates": [1, 2]}""", "it has no type")]
    [InlineData("""{"type": "MultiPoint", "coordinates": 3}""", "coordinates must be a list")]
    public void WhatIsNoGeometryIsNamedAndTheRestIsRead(string geometry, string named)
    {
        var features = Read($$"""{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": {{geometry}} }, {{Point}}]}""");

        Assert.Contains(named, features[0].Flaw);
        Assert.Equal((2, null), (features[1].Number, features[1].Flaw));
    }

    [Fact]
    public void ALineWithNoPositionsIsAnErrorOnlyOnceTheyAreAskedFor()
    {
        var line = Read("""{"type": "LineString", "coordinates": []}""")[0].Geometries[0];

        Assert.True(line.IsEmpty);
        Assert.Equal("file.coordinates must have at least 2 positions.", Assert.Throws<InputException>(line.Line).Message);
    }

    [Fact]
    public void ARingThatWasLeftOpenCanBeClosed()
    {
        var polygon = Read("""{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 4]]]}""")[0].Geometries[0];

        Assert.Equal(3, Assert.Single(polygon.Rings()).Length);
        Assert.Equal([new(0, 0), new(4, 0), new(4, 4), new Vec2(0, 0)], Assert.Single(polygon.ClosedRings()));
    }

    private static IReadOnlyList<GeoJsonFeature> Read(string json) => GeoJsonFile.Read(StrictJson.Parse(json, "The file"), "file");
}
