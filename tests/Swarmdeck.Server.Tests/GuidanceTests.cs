using System.Text.Json.Nodes;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

/// <summary>Forms, sample fields, the sky of a night, and remedies.</summary>
public class GuidanceTests(SharedServer shared)
{
    [Theory]
    [InlineData("topSpeedMPerS", "Top speed", "m/s")]
    [InlineData("exposureS", "Exposure", "s")]
    [InlineData("robotCount", "Robot count", "")]
    [InlineData("stepsPerTurn", "Steps per turn", "")]
    public void AKeyReadsAsALabelAndAUnit(string key, string label, string unit) =>
        Assert.Equal((label, unit), (KeyWords.LabelOf(key), KeyWords.UnitOf(key) ?? ""));

    [Fact]
    public async Task EveryKindHasAFormForEachTaskAndTakesTheDefaultsThatItsSettingsFormShows()
    {
        var client = (await shared.GetAsync()).Client;
        foreach (var kind in (await client.ListKindsAsync()).Items)
        {
            var forms = await client.GetKindFormsAsync(kind.Name);
            var settings = WireJson.ToElement(DefaultsOf(forms.Settings));

            Assert.Equal(kind.TaskTypes, forms.Tasks.Select(task => task.Type));
            Assert.All(forms.Settings.Fields, key => Assert.False(string.IsNullOrEmpty(key.Description), key.Key));
            await Control.InstallationTrial.CheckAsync(new InstallationSpec { Id = "any", Kind = kind.Name, Settings = settings }, default);
        }
    }

    [Fact]
    public async Task ASampleFieldIsOverheadNowAndCanBeConfigured()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var now = DateTime.UtcNow;

        var field = await server.Client.MakeSampleFieldAsync(id);
        var sky = await server.Client.GetSkyChartAsync(id, now, now.AddDays(1), [field.Id, "gone"]);
        var configured = await server.FinishAsync(await server.ConfigureAsync(id, field));

        var altitudesDeg = Assert.Single(sky.Fields).AltitudesDeg;
        Assert.InRange(altitudesDeg[0], 88, 90);
        Assert.InRange(altitudesDeg.Min(), -90, 0);
        Assert.Equal(Enum.GetValues<Twilight>().Order(), sky.Moments.Select(moment => moment.Twilight).Distinct().Order());
        Assert.InRange(FibreTasks.ConfigureField.ResultOf(configured).OnTarget, SmallPlate.Bugs / 2, SmallPlate.Bugs);
    }

    [Fact]
    public async Task AnOperatorUsesOnlyTheRemediesOfARequestWhichIsThenAcknowledged()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        using var http = await server.ScriptAsync(new Grant(Role.Operator, id));
        await server.Client.InjectFaultAsync(id, new Fault { Type = "darkFibre", RobotId = "7" });
        var request = (await server.UntilAsync<Page<AttentionRequest>>($"attention?installationId={id}", all => all.Items.Count > 0))
            .Items[0];

        using var unsuited = await UseAsync("tweak");
        (await UseAsync("mendSimulator")).EnsureSuccessStatusCode();
        var mended = await server.GetAsync<AttentionRequest>($"attention/{request.Id}");
        (await UseAsync("enable")).EnsureSuccessStatusCode();

        Assert.Contains("mendSimulator", await unsuited.Content.ReadAsStringAsync());
        Assert.Equal((AttentionState.Acknowledged, true), (mended.State, mended.Active));
        await server.UntilAsync<AttentionRequest>($"attention/{request.Id}", now => !now.Active);

        Task<HttpResponseMessage> UseAsync(string name) =>
            http.PostAsync($"installations/{id}/remedies", new StringContent($"{WireJson.ToElement(new RemedyRequest(request.Id, name))}"));
    }

    /// <summary>What a person would send who typed each default that the form shows into its box.</summary>
    private static JsonNode DefaultsOf(FormField field)
    {
        if (field.Type != FormFieldType.Group)
            return field.Default is { } usual ? JsonNode.Parse(usual.GetRawText()) : null;
        if (field.Fields.Any(key => key.Required))
            return null;

        var keys = field.Fields.Select(key => KeyValuePair.Create(key.Key, DefaultsOf(key)));
        return new JsonObject(keys.Where(key => key.Value is not null));
    }
}
