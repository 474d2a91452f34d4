using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <summary>
/// Robots on lanes of their own that all cross one supervised zone, and two operators, with limits that no slow machine runs into.
/// </summary>
internal static class SupervisedHall
{
    public const string Board = "installations/hall/supervision";
    public const string Password = "a long test phrase";
    public const double ZoneFromM = 8;

    private const int LaneM = 24;

    public static string[] Operators => ["day", "night"];

    public static async Task CreateAsync(RunningServer server, int robots)
    {
        var rows = Enumerable.Range(1, robots).ToList();
        var lanes = rows.Select(row =>
            new { type = "Feature", geometry = new { type = "LineString", coordinates = new[] { At(0, row), At(LaneM, row) } } });
        var zone = new SupervisedZone("Gate", [At(ZoneFromM, 0), At(16, 0), At(16, robots + 1), At(ZoneFromM, robots + 1)]);
        await server.CreateAsync(new InstallationSpec
        {
            Id = "hall",
            Kind = "fleet",
            Driver = new DriverSpec { TimeScale = 10 },
            Layout = JsonSerializer.Serialize(new { type = "FeatureCollection", features = lanes }),
            Settings = WireJson.ToElement(new
            {
                robots = rows.Select(row => new { id = $"r{row}", startM = At(0, row) }),
                supervision = new { zones = new[] { zone }, answerS = 3600, presenceS = 120 },
            }),
        });
        foreach (var name in Operators)
            await server.PostAsync("people", new NewPerson(name, Password, [new Grant(Role.Operator, "hall")]));
    }

    public static Task<TaskInfo> SendAllAcrossAsync(RunningServer server, int robots) => server.SubmitAsync("hall", new
    {
        type = "deliveries",
        deliveries = Enumerable.Range(1, robots).Select(row => new { pickupM = At(0, row), deliveryM = At(LaneM, row) }),
    });

    public static async Task<double> FurthestAsync(RunningServer server)
    {
        // Just after a start, a robot that has not been placed yet has no points.
        var scene = await server.UntilAsync<Scene>(
            "installations/hall/scene", now => now.Details.As<FleetScene>().Routes.All(route => route.Points.Count > 0));
        return scene.Details.As<FleetScene>().Routes.Max(route => route.Points[0][1]);
    }

    private static Vec2 At(double xM, int row) => new(xM, 3 * row);
}
