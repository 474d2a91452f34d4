using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class SetupTests(SharedServer shared)
{
    public static TheoryData<string> Kinds => [.. KnownKinds.All.Select(kind => kind.Info.Name)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task EveryKindHasAPreviewThatStoresNothing(string kind)
    {
        var server = await shared.GetAsync();

        var (scene, frame) =
            await server.PostAsync<InstallationPreview>("installation-previews", new InstallationSpec { Id = "preview", Kind = kind });

        Assert.Equal(sizeof(float) * scene.RobotIds.Count * (scene.Channels.Count + 1), frame.Data.Length);
        Assert.NotEmpty(scene.RobotIds);
        Assert.Equal(HttpStatusCode.NotFound, (await server.Http.GetAsync("installations/preview")).StatusCode);
    }

    [Theory]
    [InlineData("""{"id": "a b", "kind": "starbugs"}""", "id")]
    [InlineData("""{"id": "x", "kind": "starbugs", "driver": {"timeScale": 0}}""", "driver")]
    [InlineData("""{"id": "x", "kind": "starbugs", "layout": "id,x,y\n1,0,zero", "settings": {}}""", "layout")]
    [InlineData("""{"id": "x", "kind": "starbugs", "layout": "id,x,y\n1,0,0", "settings": {"colour": 1}}""", "settings")]
    public async Task AnErrorNamesTheKeyThatCausedIt(string spec, string key)
    {
        var response = await (await shared.GetAsync()).TryPostAsync("installations", new StringContent(spec));

        Assert.Equal(key, (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("option").GetString());
    }

    [Fact]
    public async Task NewSettingsKeepWhatWasLearnedAndOtherRobotsStillWork()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var field = await server.UploadSmallFieldAsync(1);
        await server.FinishAsync(await server.ConfigureAsync(id, field));
        var spec = await server.GetAsync<InstallationSpec>($"installations/{id}/spec");
        async Task<HttpStatusCode> PutAsync(InstallationSpec changed) =>
            (await server.Http.PutAsJsonAsync($"installations/{id}", changed, WireJson.Options)).StatusCode;

        Assert.Equal(
            HttpStatusCode.OK, await PutAsync(spec with { Name = "Renamed", Settings = WireJson.ToElement(new { toleranceUm = 6 }) }));
        Assert.Equal(TaskState.Succeeded, (await server.FinishAsync(await server.SubmitAsync(id, new { type = "tweak" }))).State);
        Assert.Equal("Renamed", (await server.GetAsync<Installation>($"installations/{id}")).Name);

        var fewer = spec with { Layout = string.Join('\n', spec.Layout.Split('\n').Take(11)) };
        await server.PostAsync($"installations/{id}/stop");
        var held = await server.ConfigureAsync(id, field);
        Assert.Equal(HttpStatusCode.Conflict, await PutAsync(fewer));
        await server.PostAsync($"tasks/{held.Id}/cancel");
        Assert.Equal(HttpStatusCode.OK, await PutAsync(fewer));
        await server.PostAsync($"installations/{id}/resume");

        var result = (await server.FinishAsync(await server.ConfigureAsync(id, field))).Result.Value.As<FieldResult>();
        Assert.Equal((10, result.Assigned), (result.Robots.Count, result.OnTarget));
    }
}
