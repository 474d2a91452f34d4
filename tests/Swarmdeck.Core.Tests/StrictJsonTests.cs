using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Tests;

public class StrictJsonTests
{
    [Theory]
    [InlineData("""{"fields": [{"fieldId": "a", "exposure": 1}]}""", "Did you mean 'exposureS'?")]
    [InlineData("""{"fields": [{"fieldId": "a", "exposureS": 1}, {"fieldId": "b"}]}""", "fields[1].exposureS")]
    [InlineData("""{"fields": [{"fieldId": "a", "exposureS": "long"}]}""", "fields[0].exposureS must be")]
    [InlineData("""{"fields": [null]}""", "fields[0]")]
    [InlineData("""{"fields": [], "handshake": "firm"}""", "external")]
    [InlineData("""{"fields": [], "startTime": "dusk"}""", "startTime")]
    [InlineData("""{"fields": [], "fields": []}""", "fields")]
    [InlineData("{\n\n  \"fields\": [}", "line 3")]
    [InlineData("", "empty")]
    public void AnErrorNamesThePlaceAndTheCause(string json, string named) =>
        Assert.Contains(named, Assert.Throws<InputException>(() => Read(json)).Message);

    [Fact]
    public void CommentsAndTrailingCommasAreTakenAndEveryTimeBecomesUtc()
    {
        const string fields = """ "fields": [{"fieldId": "a", "exposureS": 1}] """;
        var zoned = Read($$"""{ {{fields}}, /* dusk */ "startTime": "2027-01-01T22:00:00+10:00",}""");
        var unzoned = Read($$"""{ {{fields}}, "startTime": "2027-01-01T22:00:00"}""");

        Assert.Equal(new DateTime(2027, 1, 1, 12, 0, 0, DateTimeKind.Utc), zoned.StartTime);
        Assert.Equal(DateTimeKind.Utc, unzoned.StartTime.Value.Kind);
    }

    [Fact]
    public void DeepNestingIsRefused() => Assert.Throws<InputException>(() => Read(new string('[', 100_000)));

    private static NightSchedule Read(string json) => StrictJson.Read<NightSchedule>(StrictJson.Parse(json, "The file"));
}
