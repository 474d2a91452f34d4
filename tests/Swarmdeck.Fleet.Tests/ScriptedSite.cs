using System.Text;
using System.Text.Json;
using MQTTnet;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Time;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

/// <summary>
/// The real control loop and VDA 5050 driver, with <see cref="ScriptedVehicle"/>s for a broker and a clock that only they move.
/// </summary>
internal sealed class ScriptedSite : TimeProvider, IBrokerLink
{
    private readonly Queue<(string Topic, byte[] Payload)> received = [];
    private readonly ScriptedVehicle[] vehicles;
    private readonly ControlRoom room;
    private readonly FleetController controller;
    private IReadOnlyList<string> subscriptions = [];
    private double nowS;

    /// <param name="settings">As JSON.</param>
    public ScriptedSite(FleetSite site, string settings, params ScriptedVehicle[] vehicles)
    {
        this.vehicles = vehicles;
        var given = StrictJson.Parse(settings, "The settings");
        var spec = new InstallationSpec { Id = "site", Kind = "fleet", Driver = new DriverSpec { Type = "vda5050" } };
        var setup = new FleetSetup(site, StrictJson.Read<FleetSettings>(given), 0, spec.Driver);
        room = new ControlRoom(spec, new Switches(), Store, new RobotClock(this, RobotClock.Unpaced), null);
        controller = new FleetController(room, setup, new Vda5050Driver(setup, given, this, this));
    }

    public MemoryStore Store { get; } = new();

    public ScriptedBuilding Building { get; } = new();

    public FleetState Fleet => controller.Dispatch.Fleet;

    public ISiteCalls Site => controller.Site;

    public IEnumerable<Alarm> Alarms => Store.All<AttentionRaised>().Select(raised => raised.Alarm);

    public IReadOnlyList<FleetVehicle> Listed => room.View.Newest.Scene.Details.As<FleetScene>().Vehicles;

    /// <summary>The least distance that there has been between two vehicles.</summary>
    public double ClosestM { get; private set; } = double.PositiveInfinity;

    public Subsystem Health { get; private set; } = new("Broker", true, "Connected");

    public int Connections { get; private set; } = 1;

    public override long TimestampFrequency => 1000;

    public override long GetTimestamp() => (long)(1000 * nowS);

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddYears(56).AddSeconds(nowS);

    public void Start(IReadOnlyList<string> topics) => subscriptions = topics;

    public bool TryReceive(out (string Topic, byte[] Payload) message) => received.TryDequeue(out message);

    public void Send(string topic, byte[] payload)
    {
        if (Health.Healthy && topic == "swarmdeck/building/request" && subscriptions.Contains("swarmdeck/building/answer"))
            received.Enqueue(("swarmdeck/building/answer", Building.Answer(JsonSerializer.Deserialize<JsonElement>(payload))));

        var last = topic.LastIndexOf('/');
        if (Health.Healthy && vehicles.SingleOrDefault(one => one.Topic == topic[..last]) is { } vehicle)
            vehicle.Hear(topic[(last + 1)..], JsonSerializer.Deserialize<JsonElement>(payload));
    }

    public void Dispose() => room.Dispose();

    public async Task RestartBrokerAsync(double downS)
    {
        Health = Health with { Healthy = false };
        await PassAsync(downS);
        Health = Health with { Healthy = true };
        Connections++;
    }

    public Task<OpenTask> DeliverAsync(double x, double y, double toX, double toY, string loadType = null) =>
        DeliverAsync(new DeliveryRequest { PickupM = new(x, y), DeliveryM = new(toX, toY), LoadType = loadType });

    public async Task<OpenTask> DeliverAsync(DeliveryRequest request)
    {
        var accepted = await controller.Tasks.AcceptAsync(new TaskRequest("delivery", WireJson.ToElement(request)), default);
        return room.Tasks.Add(new TaskInfo
        {
            Id = $"{Guid.NewGuid():N}",
            InstallationId = "site",
            Type = "delivery",
            Title = accepted.Title,
            Parameters = accepted.Parameters,
        });
    }

    public Task<bool> PassAsync(double seconds) => UntilAsync(() => false, seconds);

    public async Task<bool> UntilAsync(Func<bool> condition, double atMostS)
    {
        if (nowS == 0)
            await controller.Dispatch.StartAsync(default);
        for (var endS = nowS + atMostS; nowS < endS && !condition(); nowS += Dispatch.PeriodS)
        {
            StepVehicles();
            controller.Dispatch.Turn();
            await Fleet.Planners.WaitAsync(default);
        }
        return condition();
    }

    public async Task AssertDeliversAsync(OpenTask task, double withinS = 120)
    {
        await UntilAsync(() => task.Info.Finished, withinS);
        Assert.True(
            task.Info.State == TaskState.Succeeded, $"{task.Info.Detail} {string.Join(' ', Fleet.Robots.Select(one => one.Report))}");
    }

    private void StepVehicles()
    {
        foreach (var vehicle in vehicles)
        {
            vehicle.Step(Dispatch.PeriodS);
            foreach (var other in vehicles.Where(other => other != vehicle))
                ClosestM = Math.Min(ClosestM, vehicle.PositionM.DistanceTo(other.PositionM));
            while (vehicle.Said.TryDequeue(out var said))
            {
                var topic = $"{vehicle.Topic}/{said.Topic}";
                var matches = subscriptions.Select(filter => MqttTopicFilterComparer.Compare(topic, filter));
                if (Health.Healthy && matches.Contains(MqttTopicFilterCompareResult.IsMatch))
                    received.Enqueue((topic, Encoding.UTF8.GetBytes(said.Payload)));
            }
        }
    }
}
