using System.Net;
using System.Net.Sockets;
using Swarmdeck.Arms.Drivers.Can;

namespace Swarmdeck.Arms.Simulation;

/// <summary>One emulated CAN@net gateway: its listener, its client, and its buses. Its <see cref="CanEmulator"/> guards it.</summary>
/// <param name="port">On loopback; 0 takes any that is free.</param>
internal sealed class EmulatedGateway(int port, int busCount) : IDisposable
{
    public const string Ok = "R ok";

    private readonly Bus[] buses = [.. Enumerable.Range(0, busCount).Select(_ => new Bus())];

    public TcpListener Listener { get; } = new(IPAddress.Loopback, port);

    /// <summary>Like the real gateway, it serves one client.</summary>
    public LineLink? Client { get; set; }

    public bool HasClient => Client is { Closed.IsCompleted: false };

    /// <param name="bus">From 1, as in the protocol.</param>
    public void Attach(int bus, EmulatedRobot robot) => buses[bus - 1].Robots.Add(robot.Address, robot);

    /// <summary>The robots that a frame is meant for. There are none on a bus that is stopped.</summary>
    public List<EmulatedRobot> AddresseesOf(CanFrame frame)
    {
        if (buses.ElementAtOrDefault(frame.Bus - 1) is not { Started: true } bus)
            return [];
        if (frame.Robot == CanFrame.Everyone)
            return [.. bus.Robots.Values];
        return bus.Robots.TryGetValue(frame.Robot, out var robot) ? [robot] : [];
    }

    public void Send(CanFrame frame) => Client?.Send(frame.ToLine());

    /// <summary>Obeys a control line, and gives the gateway's answer.</summary>
    public string Answer(string[] words) => words switch
    {
        ["DEV", "IDENTIFY"] => Gateway.EmulatorIdentity,
        ["DEV", "VERSION"] => "R V1.0.0",
        ["CAN", var bus, ..] when !HasBus(bus) => "R ERR 12 Invalid port number",
        ["CAN", var bus, "STATUS"] => $"R CAN {bus} ----{(BusNamed(bus).Started ? '-' : 'I')} 100",
        ["CAN", var bus, "START"] => Switch(bus, started: true),
        ["CAN", var bus, "STOP"] => Switch(bus, started: false),
        ["CAN", _, "INIT", "STD", "1000"] => Ok,
        ["CAN", _, "INIT", "STD", _] => "R ERR 1 Unknown bit rate",
        ["CAN", _, "FILTER", "CLEAR"] or ["CAN", _, "FILTER", "ADD", _, _, _] => Ok,
        _ => "R ERR 0 Syntax error",
    };

    public void Dispose()
    {
        Listener.Dispose();
        Client?.Dispose();
    }

    private bool HasBus(string name) => name is [>= '1' and var digit] && digit - '0' <= buses.Length;

    private Bus BusNamed(string digit) => buses[digit[0] - '1'];

    private string Switch(string bus, bool started)
    {
        BusNamed(bus).Started = started;
        return Ok;
    }

    private sealed class Bus
    {
        public bool Started { get; set; }

        /// <summary>By address.</summary>
        public Dictionary<int, EmulatedRobot> Robots { get; } = [];
    }
}
