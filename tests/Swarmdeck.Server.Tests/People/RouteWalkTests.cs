using System.Net;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.DependencyInjection;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Tests.People;

/// <summary>Finds the routes and hub methods in the running server, so a new one is walked without a change here.</summary>
[Collection(nameof(Facility))]
public partial class RouteWalkTests(Facility facility)
{
    /// <summary>The framework adds this route, for files made since the build, only where the server is not published.</summary>
    private const string UnpublishedFiles = "{**path:file}";

    private static readonly string[] Open =
    [
        "DELETE /api/v1/session/", "GET /api/v1/installations/{id}/driver", "GET /api/v1/session/", "GET /healthz", "GET /livez",
        "GET /sign-in", "GET /sign-in/provider", "POST /api/v1/session/",
    ];

    private List<(string Name, bool Open, AccessRule Rule)> Routes =>
    [
        .. from endpoint in facility.App.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
           let open = endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null
           where !(open && IsFile(endpoint)) && endpoint.RoutePattern.RawText != UnpublishedFiles
           from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"]
           select ($"{method} {endpoint.RoutePattern.RawText}", open, endpoint.Metadata.GetMetadata<AccessRule>()),
    ];

    private IEnumerable<RouteEndpoint> ApiRoutes => facility.App.Services.GetRequiredService<EndpointDataSource>().Endpoints
        .OfType<RouteEndpoint>()
        .Where(endpoint => endpoint.RoutePattern.RawText?.StartsWith("/api/", StringComparison.Ordinal) == true);

    private static IEnumerable<MethodInfo> HubMethods => typeof(Gate).Assembly.GetTypes().Where(type => type.IsAssignableTo(typeof(Hub)))
        .SelectMany(hub => hub.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly))
        .Where(method => method.GetBaseDefinition() == method);

    [Fact]
    public void EveryRouteAndHubMethodHasARuleAndNoObserverCanChangeWhatIsNotTheirOwn()
    {
        Assert.Equal(Open, Routes.Where(route => route.Open).Select(route => route.Name).Order(StringComparer.Ordinal));
        Assert.Empty(Routes.Where(route => !route.Open && route.Rule is null).Select(route => route.Name));
        Assert.Empty(HubMethods.Where(method => !method.IsDefined(typeof(NeedsAttribute))).Select(method => method.Name));
        Assert.Equal(
            ["DELETE /api/v1/tokens/{id}", "POST /api/v1/session/password", "POST /api/v1/tokens/"],
            Routes.Where(route =>
                route is { Open: false, Rule.Role: null or Role.Observer } && !route.Name.StartsWith("GET", StringComparison.Ordinal))
                .Select(route => route.Name).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("POST /api/v1/installations/{id}/stop", Role.Operator)]
    [InlineData("POST /api/v1/attention/{id}/acknowledge", Role.Operator)]
    [InlineData("POST /api/v1/installations/{id}/tasks", Role.Operator)]
    [InlineData("POST /api/v1/tasks/{id}/amend", Role.Scheduler)]
    [InlineData("POST /api/v1/installations/{id}/driver-token", Role.Administrator)]
    [InlineData("POST /api/v1/installations/", Role.Administrator)]
    [InlineData("GET /api/v1/people/", Role.Administrator)]
    [InlineData("GET /api/v1/webhooks/", Role.Administrator)]
    public void TheRolesMeanWhatTheManualSays(string route, Role role) =>
        Assert.Equal(new AccessRule(role), Routes.Single(known => known.Name == route).Rule);

    /// <summary>Without its subject, a route is neither forwarded to the node in control nor audited under its installation.</summary>
    [Fact]
    public void EveryRouteDeclaresTheSubjectThatItsPathNames() => Assert.All(ApiRoutes, route =>
    {
        Subject? named = route.RoutePattern.RawText!.Split('/') switch
        {
            [_, _, _, "installations", ['{', ..], ..] => Subject.Installation,
            [_, _, _, "tasks", ['{', ..], ..] => Subject.Task,
            [_, _, _, "attention", ['{', ..], ..] => Subject.AttentionRequest,
            _ => null,
        };
        Assert.Equal(named, route.Metadata.GetMetadata<SubjectTrait>()?.Subject);
        Assert.True(named is null || route.RoutePattern.Parameters[0].Name == "id");
    });

    [Fact]
    public void OnlyHaltsAndTheAdapterHaveNoLimitAndCostlyRoutesHaveTheirOwn()
    {
        var byTraffic = ApiRoutes.ToLookup(
            route => route.Metadata.GetMetadata<TrafficTrait>()?.Traffic,
            route => route.Metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName);

        Assert.Empty(byTraffic[null]);
        Assert.Equal(["cancelTask", "letGo", "stopAll", "stopInstallation"], byTraffic[Traffic.Halt].Order());
        Assert.Equal(["connectAdapter"], byTraffic[Traffic.Adapter]);
        Assert.Equal(
            ["addProgrammeTargets", "createProgramme", "openIncident", "previewCatalogue", "uploadField"],
            byTraffic[Traffic.Upload].Order());
        Assert.Equal(
            ["forecastProgramme", "listTonightsFields", "previewInstallation", "previewSiteEdit", "previewTask", "rankNextFields"],
            byTraffic[Traffic.Preview].Order());
    }

    [Slow]
    [Fact]
    public async Task EveryRouteAnswersEveryRoleAndNobodyAsItsRuleSays()
    {
        var wrong = new List<string>();
        var elsewhere = await NewPlaceAsync();
        await WalkAsync("nobody", facility.Client(), elsewhere, (_, _) => HttpStatusCode.Unauthorized);
        await WalkAsync("no role", (await facility.NewPersonAsync()).Browser, elsewhere,
            (rule, _) => rule.Role is null ? null : HttpStatusCode.Forbidden);
        foreach (var role in Enum.GetValues<Role>())
        {
            HttpStatusCode? Refusal(AccessRule rule, bool inReach) =>
                rule.Role is null || (role >= rule.Role && (inReach || rule.Anywhere)) ? null : HttpStatusCode.Forbidden;

            var home = await NewPlaceAsync();
            var local = facility.Client(await facility.NewTokenAsync(new Grant(role, home["installations"])));
            await WalkAsync($"{role} of another", local, elsewhere, (rule, _) => Refusal(rule, false));
            await WalkAsync($"{role} of this one", local, home, Refusal);
            var global = facility.Client(await facility.NewTokenAsync(new Grant(role)));
            await WalkAsync($"{role} of all", global, elsewhere, (rule, _) => Refusal(rule, true));
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));

        async Task WalkAsync(
            string who, HttpClient client, Dictionary<string, string> place, Func<AccessRule, bool, HttpStatusCode?> refusal)
        {
            foreach (var (name, _, rule) in Routes.Where(route => !route.Open)
                .OrderBy(route => route.Name == "DELETE /api/v1/installations/{id}/"))
            {
                var method = name.Split(' ')[0];
                var pattern = name.Split(' ')[1];
                var path = Parameter()
                    .Replace(pattern, found => $"{found.Groups[1]}/{place.GetValueOrDefault(found.Groups[1].Value, "v1")}");
                var status = await client.StatusAsync(method, path, method == "GET" ? null : new { });
                var expected = refusal(rule, place.Values.Any(path.Contains));
                if (expected is null ? (int)status is 401 or 403 or >= 500 : status != expected)
                    wrong.Add($"{who}: {name} answered {status}");
            }
        }
    }

    [Fact]
    public async Task EveryHubMethodAnswersEveryRoleAndNobodyAsItsRuleSays()
    {
        var here = await facility.NewInstallationAsync(DriverSpec.Simulator);
        var other = await facility.NewInstallationAsync();
        Assert.Equal(
            HttpStatusCode.Unauthorized, (await Assert.ThrowsAsync<HttpRequestException>(() => facility.ConnectAsync(null))).StatusCode);
        foreach (var grant in Enum.GetValues<Role>()
            .SelectMany(role => new[] { null, here, other }.Select(scope => new Grant(role, scope))))
        {
            await using var hub = await facility.ConnectAsync(await facility.NewTokenAsync(grant));
            foreach (var method in HubMethods)
            {
                var parameters = method.GetParameters().Where(parameter => parameter.ParameterType != typeof(CancellationToken)).ToList();
                var arguments = parameters.Select(parameter => parameter.Name == "installationId" ? here
                    : parameter.ParameterType == typeof(string) ? "0" : Activator.CreateInstance(parameter.ParameterType)).ToArray();
                var error = await Record.ExceptionAsync(
                    async () => _ = method.ReturnType.Name.StartsWith("IAsyncEnumerable", StringComparison.Ordinal)
                    ? await hub.StreamAsyncCore<object>(method.Name, arguments).FirstAsync()
                    : await hub.InvokeCoreAsync<object>(method.Name, arguments));

                var may = grant.Role >= method.GetCustomAttribute<NeedsAttribute>().Role
                    && !(grant.InstallationId == other && arguments.Contains(here));
                Assert.True(may != (error?.Message.Contains("needs the role") == true), $"{grant}: {method.Name}: {error?.Message}");
            }
        }

        await facility.Admin.DeleteAsync($"installations/{here}");
    }

    /// <summary>The dashboard's and the reference page's own files, which hold no data.</summary>
    private static bool IsFile(RouteEndpoint endpoint) => endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is not null
        || endpoint.Order == int.MaxValue
        || endpoint.RoutePattern.RawText.StartsWith("/reference/", StringComparison.Ordinal);

    [GeneratedRegex(@"(\w+)/\{[^}]+\}")]
    private static partial Regex Parameter();

    private async Task<Dictionary<string, string>> NewPlaceAsync()
    {
        var id = await facility.NewInstallationAsync();
        return new() { ["installations"] = id, ["tasks"] = await facility.NewTaskAsync(id), ["attention"] = await facility.RaiseAsync(id) };
    }
}
