using System.Globalization;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests.Running;

internal static class Checks
{
    public static InstallationSpec Remote(string id) =>
        SmallPlate.Spec(id) with { Driver = new() { Type = DriverSpec.Remote, TimeScale = 8 } };

    public static async Task AssertConfiguredAsync(this RunningServer server, TaskInfo task)
    {
        var over = await server.FinishAsync(task);
        Assert.True(over.State == TaskState.Succeeded, over.Detail);
        var result = over.Result.Value.As<FieldResult>();
        Assert.InRange(result.Assigned, 25, SmallPlate.Bugs);
        Assert.Equal((result.Assigned, 0),
            (result.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 4.5 }), result.Collisions));
    }

    public static Task<Installation> UntilStateAsync(this RunningServer server, string id, InstallationState state) =>
        server.UntilAsync<Installation>($"installations/{id}", now => now.State == state);

    /// <summary>The sum over all its labels. The page is kept for a moment, so a change shows only eventually.</summary>
    public static async Task<double> MetricAsync(this RunningServer server, string name) =>
        (await server.Http.GetStringAsync("/metrics")).Split('\n')
        .Where(line => line.StartsWith($"swarmdeck_{name}{{", StringComparison.Ordinal))
        .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));

    public static async Task<HubConnection> ConnectAsync(this RunningServer server)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(server.Address, "hubs/live"), http => http.AccessTokenProvider = () => Task.FromResult(server.Token))
            .AddMessagePackProtocol().Build();
        await hub.StartAsync();
        return hub;
    }
}
