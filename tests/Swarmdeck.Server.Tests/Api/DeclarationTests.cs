using System.Net;
using System.Reflection;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.Tests.Api;

/// <summary>What follows from a declaration: its handler, its role, its descriptions and its limits.</summary>
public class DeclarationTests(SharedServer shared)
{
    public static TheoryData<string> Kinds => [.. KnownKinds.All.Select(kind => kind.Info.Name)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task EveryDeclaredTaskTypeHasAHandlerAndEveryHandlerADeclaration(string name)
    {
        var kind = KnownKinds.Named(name);
        await using var rehearsal = new Rehearsal(kind, new InstallationSpec { Id = "any", Kind = name });

        Assert.Equal(kind.Info.TaskTypes, kind.TaskTypes.Select(type => type.Name));
        Assert.Equal(kind.TaskTypes.OrderBy(type => type.Name), rehearsal.Controller.Tasks.OrderBy(type => type.Name));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryKeyThatAUserGivesIsInContractsAndHasADescription(string name)
    {
        var kind = KnownKinds.Named(name);
        var records = kind.TaskTypes.SelectMany(type => new[] { type.RequestType, type.AmendmentType }).Append(kind.SettingsType)
            .OfType<Type>();

        Assert.All(records, record => Assert.Equal(typeof(TaskType).Assembly, record.Assembly));
        Assert.Empty(records.SelectMany(KeysOf).Distinct().Where(key => DocComments.Of(key) is null).Select(key => $"{key.DeclaringType.Name}.{key.Name}"));
    }

    [Fact]
    public async Task AnOperatorMayParkButNotConfigure()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var issued = await server.PostAsync<ApiToken>("tokens", new NewApiToken("operator", [new Grant(Role.Operator, id)]));
        using var http =
            new HttpClient { BaseAddress = server.Address, DefaultRequestHeaders = { Authorization = new("Bearer", issued.Token) } };
        var client = new SwarmdeckClient(http);

        var parking = await client.SubmitTaskAsync(id, FibreTasks.Park, new());
        var refusal = await Assert.ThrowsAsync<SwarmdeckException>(
            () => client.SubmitTaskAsync(id, FibreTasks.ConfigureField, new() { FieldId = "any" }));

        Assert.Equal(TaskState.Succeeded, (await server.FinishAsync(parking)).State);
        Assert.Equal(HttpStatusCode.Forbidden, refusal.Status);
        Assert.Contains("scheduler", refusal.Message);
    }

    [Fact]
    public async Task AMistypedKeyInAnUploadsQueryIsAWarningThatNamesTheRightOne()
    {
        var server = await shared.GetAsync();
        var field = await server.PostAsync<Field>(
            $"fields?RA={SmallPlate.RaDeg}&dec={SmallPlate.DecDeg}&name=&skyFibers=20", new StringContent(SmallPlate.Catalogue(1)));

        Assert.Contains("Did you mean 'skyFibres'?", Assert.Single(field.Warnings));
        Assert.Null(field.Quotas);
    }

    [Fact]
    public async Task TheClientKeepsAUsersTextInItsPlace()
    {
        const string name = "a&dec=5 #1/..?";
        var server = await shared.GetAsync();
        var client = server.Client;

        var catalogue = new MemoryStream(Encoding.UTF8.GetBytes(SmallPlate.Catalogue(1)));
        var field =
            await client.UploadFieldAsync(catalogue, new() { Name = name, Ra = SmallPlate.RaDeg, Dec = SmallPlate.DecDeg, SkyFibres = 2 });
        var missing = await Assert.ThrowsAsync<SwarmdeckException>(() => client.GetFieldAsync($"{field.Id}?x"));

        Assert.Equal((name, SmallPlate.DecDeg, 2), (field.Name, field.DecDeg, field.Quotas.Sky));
        Assert.Equal(HttpStatusCode.NotFound, missing.Status);
    }

    private static IEnumerable<PropertyInfo> KeysOf(Type type)
    {
        if (type.IsArray || type.IsGenericType)
            return (type.IsArray ? [type.GetElementType()] : type.GenericTypeArguments).SelectMany(KeysOf);
        if (type.Assembly != typeof(TaskType).Assembly || type.IsValueType)
            return [];
        return type.GetProperties(BindingFlags.Public | BindingFlags.Instance).SelectMany(key => KeysOf(key.PropertyType).Prepend(key));
    }
}
