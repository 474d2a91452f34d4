using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Protocol;
using MQTTnet.Server;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Drivers.Vda5050;

namespace Swarmdeck.Fleet.Tests;

public class CrossingVehicleTests
{
    [Fact, Slow]
    public async Task ThreeVehiclesCompleteCrossingDeliveriesWithEveryMessageValid()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        var port = broker.Port;
        var robots = Enumerable.Range(0, 3)
            .Select(k => new FleetRobotSpec { Id = $"agv{k}", SpeedMPerS = 2, Capacity = 1, Capabilities = [$"{k}"] });
        await using var rig = new VehicleRig(new { host = "127.0.0.1", port }, robots);
        await rig.StartVehiclesAsync(port, 3, "2.0.0", "--lapse", "4");
        var tasks = await Task.WhenAll(Enumerable.Range(0, 3).Select(k =>
            rig.DeliverAsync(new DeliveryRequest { PickupM = new(0, 2 * k), DeliveryM = new(6, 4 - 2 * k), Capabilities = [$"{k}"] })));

        var closestM = double.PositiveInfinity;
        await rig.UntilAsync(() =>
        {
            var places = rig.Robots.Select(robot => new Vec2(robot.Values["xM"], robot.Values["yM"])).ToList();
            closestM = Math.Min(closestM, places.Select((place, k) => place.DistanceTo(places[(k + 1) % 3])).Min());
            return tasks.All(task => task.Info.Finished);
        });

        Assert.Equal(["Delivered by agv0", "Delivered by agv1", "Delivered by agv2"], tasks.Select(task => task.Info.Detail));
        Assert.InRange(closestM, 0.7, 2);
        Assert.Contains(rig.Sent, sent => sent.Topic == "order" && sent.Message.GetProperty("orderUpdateId").GetInt32() > 0);
        Assert.Empty(rig.Store.All<AttentionRaised>());
        VehicleRig.AssertAllValid(rig.Sent, "2.0.0");
        VehicleRig.AssertAllValid(rig.Sent, "2.1.0");
    }
}

public class UnreliableVehicleTests
{
    [Fact, Slow]
    public async Task VehiclesDeliverThroughARadioGapABrokerRestartAPauseARebootAndAKill()
    {
        await using var soak = new VehicleSoak(new FleetInProcess(), seed: 1);
        Assert.Null(await soak.RunAsync(deliveries: 6, secondsPerFault: 3));
        Assert.Equal((6, 6, 6, 0), (soak.Delivered, soak.TimesTrue("PICKED"), soak.TimesTrue("DROPPED"), soak.TimesTrue("TOUCH")));
        Assert.Equal(5, soak.Faults.Count);
    }
}

public class Vda5050Tests
{
    [Fact, Slow]
    public async Task AVehicleEnrolsChargesIsStoppedOnAnEdgeDeliversAndIsMissed()
    {
        var port = Ports.Free();
        await using var rig = new VehicleRig(new { port });
        await rig.StartVehiclesAsync(port, 1, "2.0.0", "--battery", "60", "--lapse", "2");
        await rig.UntilAsync(() => rig.Robots.Single().State == "charging");

        var task = await rig.DeliverAsync(new DeliveryRequest { PickupM = new(0, 4), DeliveryM = new(6, 4) });
        await rig.UntilAsync(() => rig.Robots.Single().State == "driving" || task.Info.Finished);
        await rig.Room.Interlock.StopAsync();
        await rig.UntilAsync(() => rig.Robots.Single().State == "halted");
        await rig.Room.Interlock.ResumeAsync();
        await rig.UntilAsync(() => task.Info.Finished);
        Assert.Equal("Delivered by agv0", task.Info.Detail);
        Assert.Superset(new HashSet<string> { "startCharging", "stopCharging", "cancelOrder" },
            rig.Sent.Where(sent => sent.Topic == "instantActions")
            .Select(sent => sent.Message.GetProperty("actions")[0].GetProperty("actionType").GetString()).ToHashSet());
        VehicleRig.AssertAllValid(rig.Sent, "2.0.0");

        rig.Vehicles.Kill();
        await rig.UntilAsync(() => rig.Store.All<AttentionRaised>().Any(raised => raised.Alarm is { Code: "robotLost", RobotId: "agv0" }));
    }

    [Fact]
    public async Task ALostBrokerIsActiveAcrossARestartUntilItIsBack()
    {
        var port = Ports.Free();
        var settings = new FleetSettings { Vda5050 = new() { Host = "127.0.0.1", Port = port } };
        var spec = new InstallationSpec
        {
            Id = "site",
            Kind = "fleet",
            Driver = new DriverSpec { Type = "vda5050" },
            Settings = WireJson.ToElement(settings),
        };
        var store = new MemoryStore();
        await using (var first = new Rehearsal(new FleetKind(), spec, store))
            await first.StartAsync();
        Assert.Equal([new Cause("driverDown")], store.ActiveCauses());

        await using var second = new Rehearsal(new FleetKind(), spec, store);
        await second.StartAsync();
        await Eventually.Async(() => ((FleetController)second.Controller).Dispatch.Fleet.HasSettled);
        Assert.Empty(store.All<AttentionWithdrawn>());

        using var broker = new BrokerAddress(settings.Vda5050).CreateEmbeddedBroker();
        await broker.StartAsync();
        await Eventually.Async(() => store.ActiveCauses().Count == 0);
    }

    [Fact]
    public async Task AnOutsideBrokerIsReachedOnlyWithItsAuthorityAndPassword()
    {
        using var certificate = SelfSigned("CN=test broker");
        var port = Ports.Free();
        var password = $"{Guid.NewGuid()}";
        using var broker = new MqttServerFactory()
            .CreateMqttServer(new MqttServerOptionsBuilder().WithEncryptedEndpoint().WithEncryptedEndpointPort(port)
            .WithEncryptedEndpointBoundIPAddress(IPAddress.Loopback).WithEncryptedEndpointBoundIPV6Address(IPAddress.None)
            .WithEncryptionCertificate(certificate).Build());

        broker.ValidatingConnectionAsync += asked =>
        {
            var isKnown = asked.UserName == "fleet" && asked.Password == password;
            asked.ReasonCode = isKnown ? MqttConnectReasonCode.Success : MqttConnectReasonCode.BadUserNameOrPassword;
            return Task.CompletedTask;
        };
        await broker.StartAsync();
        Environment.SetEnvironmentVariable("SWARMDECK_MQTT_TEST", password);

        var settings = new Vda5050Settings
        {
            Host = "127.0.0.1",
            Port = port,
            Tls = true,
            Username = "fleet",
            PasswordVariable = "SWARMDECK_MQTT_TEST",
        };
        Assert.Contains("certificate", await OutcomeAsync(settings));
        settings = settings with { CaCertificate = certificate.ExportCertificatePem() };
        Assert.Contains("BadUserNameOrPassword", await OutcomeAsync(settings with { Username = "other" }));
        Assert.StartsWith("Connected", await OutcomeAsync(settings));
        Assert.Throws<InputException>(() => new VehicleRig(settings with { PasswordVariable = "UNRELATED" }));
    }

    [Slow]
    [Fact]
    public async Task ABrokerThatAsksForACertificateIsGivenOurs()
    {
        using var brokers = SelfSigned("CN=test broker");
        using var ours = SelfSigned("CN=fleet");
        using var broker = new Mosquitto();
        await broker.StartAsync(
            $"certfile {broker.Write("broker.pem", brokers.ExportCertificatePem())}",
            $"keyfile {broker.Write("broker.key", KeyOf(brokers))}",
            $"cafile {broker.Write("clients.pem", ours.ExportCertificatePem())}",
            "require_certificate true");
        Environment.SetEnvironmentVariable("SWARMDECK_MQTT_TEST_KEY", KeyOf(ours));
        Environment.SetEnvironmentVariable("SWARMDECK_MQTT_OTHER_KEY", KeyOf(brokers));

        var settings =
            new Vda5050Settings { Host = "127.0.0.1", Port = broker.Port, Tls = true, CaCertificate = brokers.ExportCertificatePem() };
        Assert.StartsWith("No link", await OutcomeAsync(settings));
        settings = settings with { ClientCertificate = ours.ExportCertificatePem(), ClientKeyVariable = "SWARMDECK_MQTT_TEST_KEY" };
        Assert.StartsWith("Connected", await OutcomeAsync(settings));
        Assert.Contains("does not hold", await OutcomeAsync(settings with { ClientKeyVariable = "SWARMDECK_MQTT_OTHER_KEY" }));
        Assert.Throws<InputException>(() => new VehicleRig(settings with { ClientKeyVariable = "UNRELATED" }));
        Assert.Throws<InputException>(
            () => new VehicleRig(settings with { ClientCertificate = $"{settings.ClientCertificate}\n{KeyOf(ours)}" }));

        static string KeyOf(X509Certificate2 certificate) => certificate.GetRSAPrivateKey().ExportPkcs8PrivateKeyPem();
    }

    private static X509Certificate2 SelfSigned(string subject)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    private static async Task<string> OutcomeAsync(Vda5050Settings settings)
    {
        await using var rig = new VehicleRig(settings);
        await rig.UntilAsync(() => rig.Room.Subsystems is [{ Detail: not "Connecting" }, ..]);
        return rig.Room.Subsystems[0].Detail;
    }
}
