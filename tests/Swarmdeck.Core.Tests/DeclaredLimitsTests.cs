using System.ComponentModel.DataAnnotations;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Tests;

public class DeclaredLimitsTests
{
    [Theory]
    [InlineData("""{"speedMPerS": 3}""", "settings.speedMPerS must be from 0.5 to 2, not 3.")]
    [InlineData("""{"name": " "}""", "settings.name must not be empty.")]
    [InlineData("""{"name": "too long a name"}""", "settings.name must have at most 8 characters")]
    [InlineData("""{"method": "bset"}""", "Did you mean 'best'?")]
    [InlineData("""{"start": "1850-01-01T00:00:00Z"}""", "The year of settings.start")]
    [InlineData("""{"spares": [{}, {}, {}]}""", "The number of settings.spares must be from 0 to 2")]
    [InlineData("""{"spares": [{}, {"speedMPerS": 0}]}""", "settings.spares[1].speedMPerS")]
    public void AValuePastItsLimitIsNamedByItsPathAndBlamedOnTheSettings(string json, string named)
    {
        var error = Assert.Throws<InputException>(() => Read(json));
        Assert.Contains(named, error.Message);
        Assert.Equal("settings", error.Key);
    }

    [Fact]
    public void TheLimitsThemselvesAndNullsPass() =>
        Assert.Equal(0.5, Read("""{"speedMPerS": 0.5, "name": null, "spares": [{"speedMPerS": 2}, {"method": "best"}]}""").SpeedMPerS);

    [Fact]
    public void TheInnermostReaderTakesTheBlame()
    {
        var error = Assert.Throws<InputException>(() => Blame.On(Blame.Layout, () => Read("""{"colour": 1}""")));
        Assert.Equal("settings", error.Key);
    }

    private static Cart Read(string json) =>
        new InstallationSpec { Id = "a", Kind = "any", Settings = StrictJson.Parse(json, "It") }.ReadSettings<Cart>();

    private sealed record Cart
    {
        [Range(0.5, 2)]
        public double SpeedMPerS { get; init; } = 1;

        [Length(1, 8)]
        public string? Name { get; init; }

        [AllowedValues("greedy", "best")]
        public string? Method { get; init; }

        [Years(1900, 2200)]
        public DateTime? Start { get; init; }

        [Length(0, 2)]
        public IReadOnlyList<Cart> Spares { get; init; } = [];
    }
}
