using System.CommandLine;
using Swarmdeck.Arms.Simulation;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Commands;

internal static class EmulateCanCommand
{
    private static readonly CanEmulatorOptions Defaults = new();

    private static readonly Option<string?> Preset =
        new("--preset") { Description = "The instrument; sdss-500 by default.", HelpName = "NAME" };
    private static readonly Option<string?> Layout =
        new("--layout") { Description = "The installation's layout, if it has one.", HelpName = "FILE" };
    private static readonly Option<string?> Settings =
        new("--settings") { Description = "The installation's settings, as JSON.", HelpName = "FILE" };
    private static readonly Option<int> Gateways = Number("--gateways", Defaults.Gateways, "N", "How many gateways share the robots.");
    private static readonly Option<int> Port =
        Number("--port", Defaults.Port, "PORT", "The first gateway's; the others follow. 0 takes free ones.");
    private static readonly Option<double> TimeScale =
        Number("--time-scale", Defaults.TimeScale, "X", "Robot seconds for each second of yours.");
    private static readonly Option<double> Drop =
        Number("--drop", Defaults.DropShare, "SHARE", "The share of frames that is lost, from 0 to 1.");
    private static readonly Option<double> Delay = Number("--delay", Defaults.DelayS, "S", "How late every reply is.");
    private static readonly Option<string?> Data =
        new("--data") { Description = "Keep the robots' places here between runs.", HelpName = "DIR" };

    private static readonly Option<int?> Buses =
        new("--buses") { Description = "On each gateway; by default as the settings say, or else 4.", HelpName = "N" };
    private static readonly Option<string?> Profile =
        new("--profile") { Description = "How far the robots and the camera are from their design: ideal or rough.", HelpName = "NAME" };
    private static readonly Option<bool> Frames =
        new("--frames") { Description = "Have the camera send whole frames, and not their spots." };

    private static readonly Option<string?> Camera = new("--camera")
    {
        Description = $"Play this installation's camera too, as an adapter that is signed in by {AdapterConnection.TokenVariable}.",
        HelpName = "INSTALLATION",
    };

    private static readonly Option<string[]> Faults = new("--fault")
    {
        Description = "A fault to begin with, such as collision:17 or refusedTrajectory:17:60. May be repeated.",
        HelpName = "TYPE[:ROBOT[:SECONDS]]",
    };

    public static Command Create()
    {
        var command = new Command("emulate-can",
            "Runs CAN gateways with SDSS-V positioners behind them, on loopback, and writes the settings for them.")
        {
            Preset, Layout, Settings, Gateways, Buses, Port, TimeScale, Profile, Drop, Delay, Faults, Data,
            Camera, AdapterConnection.Server, Frames, Terminal.Seed, Terminal.Out,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var camera = parsed.GetValue(Camera) is { } installation
            ? new AdapterConnection(parsed, installation) { WhenLost = "The camera will try again.", AwaitsInstallation = true }
            : null;
        if (camera is null && parsed.GetValue(Frames))
            throw new InputException("--frames is for a camera, so it needs --camera.");

        var metrology = parsed.GetValue(Frames) ? "image" : "spots";
        var options = new CanEmulatorOptions
        {
            Preset = parsed.GetValue(Preset),
            Layout = parsed.GetValue(Layout) is { } layout ? Terminal.ReadText(layout) : null,
            Settings = parsed.GetValue(Settings) is { } settings ? Terminal.ReadJson(settings) : null,
            Gateways = parsed.GetValue(Gateways),
            Buses = parsed.GetValue(Buses),
            Profile = parsed.GetValue(Profile),
            Metrology = camera is null ? null : metrology,
            Port = parsed.GetValue(Port),
            TimeScale = parsed.GetValue(TimeScale),
            DropShare = parsed.GetValue(Drop),
            DelayS = parsed.GetValue(Delay),
            Seed = parsed.GetValue(Terminal.Seed),
            DataFolder = parsed.GetValue(Data),
        };
        await using var emulator = new CanEmulator(options, TimeProvider.System);
        foreach (var fault in parsed.GetValue(Faults) ?? [])
            emulator.Inject(fault);

        Terminal.WriteJson(parsed, new { can = new { emulator.Gateways, emulator.Buses, Camera = camera is not null } });
        Terminal.Say($"Emulating {emulator.Robots} robots. Give those settings to an installation whose driver is can. Ctrl+C ends it.");
        try
        {
            await (camera?.ServeAsync(_ => emulator.Camera!, cancellation) ?? Task.Delay(Timeout.Infinite, cancellation));
        }
        catch (OperationCanceledException)
        {
            // This is how it is ended.
        }

        return CommandLine.Success;
    }

    private static Option<T> Number<T>(string name, T usual, string helpName, string description) =>
        new(name) { Description = description, DefaultValueFactory = _ => usual, HelpName = helpName };
}
