using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The speeds and loop modes that robots are set up with.</summary>
internal sealed class CanMotors
{
    /// <summary>The gearbox turns one motor rpm into this many degrees a second.</summary>
    public const double DegPerSPerRpm = 6.0 / 1024;

    private const string Key = "settings.can";

    private readonly ArmLoopMode usualMode;
    private readonly Dictionary<string, RobotLoopMode> ownModes = [];
    private readonly int alphaRpm;
    private readonly int betaRpm;

    /// <param name="layout">With speeds that are no more than <see cref="TopDegPerS"/>.</param>
    /// <exception cref="InputException">A robot is unknown.</exception>
    public CanMotors(ArmCanSettings settings, ArmProblem layout)
    {
        var plannedDegPerS = layout.Geometry.SpeedDegPerS;
        alphaRpm = RpmOf(plannedDegPerS.X, settings.MotorRpm?.X);
        betaRpm = RpmOf(plannedDegPerS.Y, settings.MotorRpm?.Y);
        usualMode = settings.LoopMode;

        var ids = layout.Robots.Select(robot => robot.Id).ToHashSet();
        foreach (var mode in settings.LoopModes)
        {
            if (!ids.Contains(mode.RobotId))
                throw new InputException($"{Key}.loopModes names robot '{mode.RobotId}', which is not in the layout.");
            if (!ownModes.TryAdd(mode.RobotId, mode))
                throw new InputException($"{Key}.loopModes names robot {mode.RobotId} twice.");
        }
    }

    /// <summary>The fastest that the motors turn alpha and beta, rounded down.</summary>
    public static Vec2 TopDegPerS(ArmCanSettings settings)
    {
        return new Vec2(Of("alpha", settings.MotorRpm?.X), Of("beta", settings.MotorRpm?.Y));

        static double Of(string joint, double? givenRpm)
        {
            var rpm = Math.Floor(Require.InRange(givenRpm ?? CanFrame.MostRpm, 1, CanFrame.MostRpm, $"{Key}.motorRpm of {joint}"));
            return Math.Floor(1000 * rpm * DegPerSPerRpm) / 1000;
        }
    }

    /// <summary>Why the motors could not follow plans that are made for some speeds; null if they could.</summary>
    public static string? Objection(ArmCanSettings settings, Vec2 plannedDegPerS)
    {
        var topDegPerS = TopDegPerS(settings);
        var source = settings.MotorRpm is null ? "A motor's top speed" : $"{Key}.motorRpm";
        return Of("alpha", topDegPerS.X, plannedDegPerS.X) ?? Of("beta", topDegPerS.Y, plannedDegPerS.Y);

        string? Of(string joint, double top, double planned) => planned > top
            ? $"{source} turns {joint} at {top}°/s, but settings.geometry.speedDegPerS is {planned}°/s. Lower it to that."
            : null;
    }

    /// <summary>The requests that set one robot up, in order.</summary>
    public CanFrame[] SetUpOf(string id, int address)
    {
        // Each joint's four loop commands are numbered in the order of the modes.
        var own = ownModes.GetValueOrDefault(id);
        return
        [
            CanFrame.To(address, CanCommand.Speed).With(alphaRpm, betaRpm),
            CanFrame.To(address, CanCommand.AlphaPreciseOff),
            CanFrame.To(address, CanCommand.BetaPreciseOff),
            CanFrame.To(address, CanCommand.AlphaClosedLoop + (int)(own?.Alpha ?? usualMode)),
            CanFrame.To(address, CanCommand.BetaClosedLoop + (int)(own?.Beta ?? usualMode)),
        ];
    }

    private static int RpmOf(double plannedDegPerS, double? givenRpm) => (int)(givenRpm ?? Math.Ceiling(plannedDegPerS / DegPerSPerRpm));
}
