using Swarmdeck.Core.Input;
using Swarmdeck.Starbugs.Files;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Tests.Model;

public sealed class StarbugPresetsTests
{
    [Theory]
    [InlineData(159)]
    [InlineData(309)]
    public void APresetHasNineGuidesAndGroupsOfEighty(int count)
    {
        var layout = StarbugPresets.Layout($"taipan-{count}");
        layout.Validate();
        Assert.Equal(count, layout.Bugs.Count);
        Assert.Equal(9, layout.Bugs.Count(bug => bug.IsGuide));
        Assert.Equal(80, layout.Bugs.CountBy(bug => bug.Group).Max(group => group.Value));
    }

    [Theory]
    [InlineData(159)]
    [InlineData(309)]
    public void APresetAgreesWithTheRealLayout(int count)
    {
        using var file = File.OpenRead(Checkout.Shared($"data/sky/layout/homes-{count}.csv"));
        Assert.Equal(LayoutFile.Read(file).Bugs, StarbugPresets.Layout($"taipan-{count}").Bugs);
    }

    [Fact]
    public void AMisspeltPresetGetsASuggestion() =>
        Assert.Contains("Did you mean 'taipan-159'", Assert.Throws<InputException>(() => StarbugPresets.Layout("taipan159")).Message);
}
