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

    public static async Task<HubConnection> ConnectAsync(this RunningServer server)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(server.Address, "hubs/live"), http => http.AccessTokenProvider = () => Task.FromResult(server.Token))
            .AddMessagePackProtocol().Build();
        await hub.StartAsync();
        return hub;
    }
}
