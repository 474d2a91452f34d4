using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The speeds and loop modes that robots are set up with, checked against the speeds that are planned for.</summary>
internal sealed class CanMotors
{
    /// <summary>The gearbox turns one motor rpm into this many degrees a second.</summary>
    public const double DegPerSPerRpm = 6.0 / 1024;

    private const string Key = "settings.can";

    private readonly ArmLoopMode usualMode;
    private readonly Dictionary<string, RobotLoopMode> ownModes = [];
    private readonly int alphaRpm;
    private readonly int betaRpm;

    /// <exception cref="InputException">A motor could not follow a plan, or a robot is unknown.</exception>
    public CanMotors(ArmCanSettings settings, ArmProblem layout)
    {
        var plannedDegPerS = layout.Geometry.SpeedDegPerS;
        alphaRpm = RpmOf("alpha", plannedDegPerS.X, settings.MotorRpm?.X);
        betaRpm = RpmOf("beta", plannedDegPerS.Y, settings.MotorRpm?.Y);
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

    private static int RpmOf(string joint, double plannedDegPerS, double? givenRpm)
    {
        var neededRpm = Math.Ceiling(plannedDegPerS / DegPerSPerRpm);
        var mostRpm = Math.Floor(Require.InRange(givenRpm ?? CanFrame.MostRpm, 1, CanFrame.MostRpm, $"{Key}.motorRpm of {joint}"));
        if (neededRpm > mostRpm)
        {
            var source = givenRpm is null ? "A motor's top speed" : $"{Key}.motorRpm";
            var mostDegPerS = Math.Floor(100 * mostRpm * DegPerSPerRpm) / 100;
            throw new InputException(
                $"{source}, {mostRpm} rpm, turns {joint} at {mostDegPerS}°/s, but plans are made for {plannedDegPerS}°/s. "
                + "Lower settings.geometry.speedDegPerS to that.");
        }

        return (int)(givenRpm is null ? neededRpm : mostRpm);
    }
}
