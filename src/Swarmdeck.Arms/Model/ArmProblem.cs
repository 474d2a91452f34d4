using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <summary>A robot in a problem or a layout. What it does not give, it takes from the geometry.</summary>
internal sealed record ArmRobot
{
    public required string Id { get; init; }

    public required Vec2 BaseMm { get; init; }

    public required Vec2 StartDeg { get; init; }

    public required Vec2 GoalDeg { get; init; }

    /// <summary>It stays where it starts, as an obstacle.</summary>
    public bool Disabled { get; init; }

    public string? TargetId { get; init; }

    /// <summary>It has no target, and its fibre ends on sky where the catalogue lists nothing.</summary>
    public bool? Sky { get; init; }

    public double? AlphaMm { get; init; }

    public double? BetaMm { get; init; }

    /// <summary>Added to alpha and beta.</summary>
    public Vec2? OffsetDeg { get; init; }

    public Vec2? AlphaRangeDeg { get; init; }

    public Vec2? BetaRangeDeg { get; init; }

    public ArmHandedness? Handedness { get; init; }

    public Vec2? FibreMm { get; init; }

    public Vec2? MetrologyMm { get; init; }

    /// <summary>Added to each of its clearances, as where it is or how it is built is in doubt.</summary>
    public double? MarginMm { get; init; }
}

/// <summary>Robots to bring from their starts to their goals.</summary>
internal sealed record ArmProblem
{
    public const int MostRobots = 50_000;
    public const int LongestId = 64;
    public const double FurthestMm = 100_000;

    /// <summary>Angles and clearances are judged to this, in degrees or millimetres.</summary>
    public const double Slack = 1e-3;

    public string Kind { get; init; } = "arms";

    public required ArmGeometry Geometry { get; init; }

    public required IReadOnlyList<ArmRobot> Robots { get; init; }

    public IReadOnlyList<KeepOut>? KeepOuts { get; init; }

    /// <summary>The starts were measured, so two arms may begin too close. They may then come no closer.</summary>
    public bool? Measured { get; init; }

    public void Validate()
    {
        Geometry.Validate("geometry");
        Require.InRange(Robots.Count, 1, MostRobots, "The number of robots");
        var fixtures = KeepOuts?.Sum(keepOut => 1 + (keepOut.ThroughMm?.Count ?? 0)) ?? 0;
        Require.InRange(fixtures, 0, MostRobots, "The number of keepOuts, with each corner of a polygon as one,");
        CheckRobots();
        foreach (var keepOut in KeepOuts ?? [])
            Check(keepOut);

        // Making the crowd refuses a problem in which a robot has too many neighbours, measured or not.
        var crowd = new Crowd(this);
        if (Measured != true)
            CheckStartsAreClear(crowd);
    }

    private static void Check(KeepOut keepOut)
    {
        Require.Text(keepOut.Id, LongestId, "A keep-out's id");
        Require.InRange(keepOut.RadiusMm, 0, 4 * ArmGeometry.LongestMm, $"Keep-out {keepOut.Id}: radiusMm");
        if (keepOut is { ToMm: not null, ThroughMm: not null })
            throw new InputException($"Keep-out {keepOut.Id} has both toMm, for a segment, and throughMm, for a polygon.");

        Vec2[] cornersMm = [keepOut.FromMm, keepOut.ToMm ?? default, .. keepOut.ThroughMm ?? []];
        var distanceMm = cornersMm.Max(corner => corner.Length);
        Require.InRange(distanceMm, 0, FurthestMm, $"Keep-out {keepOut.Id}: its distance in mm");
    }

    private static void CheckStartsAreClear(Crowd crowd)
    {
        foreach (var (first, second) in crowd.Pairs.Where(pair => crowd.Moves(pair.First) || crowd.Moves(pair.Second)))
        {
            var apartMm = crowd.DistanceMm(first, crowd.StartOf(first), second, crowd.StartOf(second));
            var leastMm = crowd.ClearanceMm(first, second);
            if (apartMm < leastMm - Slack)
            {
                throw new InputException(
                    $"{crowd.NameOf(first)} and {crowd.NameOf(second)} start {apartMm:0.###} mm apart, under {leastMm:0.###} mm.");
            }
        }
    }

    private void CheckRobots()
    {
        var ids = new HashSet<string>();
        foreach (var robot in Robots)
        {
            Require.Text(robot.Id, LongestId, "A robot's id");
            if (!ids.Add(robot.Id))
                throw new InputException($"The id '{robot.Id}' is used by two robots.");

            try
            {
                Check(robot);
            }
            catch (InputException error)
            {
                throw new InputException($"Robot {robot.Id}: {error.Message}");
            }
        }
    }

    private void Check(ArmRobot robot)
    {
        var arm = Arm.Of(Geometry, robot);
        Require.InRange(arm.BaseMm.Length, 0, FurthestMm, "the length of baseMm");
        Require.InRange(arm.AlphaMm, 0.1, ArmGeometry.LongestMm, "alphaMm");
        Require.InRange(arm.BetaMm, 0.1, ArmGeometry.LongestMm, "betaMm");
        Require.InRange(arm.FibreMm.Length, 0.1, ArmGeometry.LongestMm, "the length of fibreMm");
        Require.InRange(arm.MetrologyMm.Length, 0.1, ArmGeometry.LongestMm, "the length of metrologyMm");
        Require.InRange(robot.MarginMm ?? 0, 0, ArmGeometry.LongestMm, "marginMm");
        Require.InRange(default(Joints).TurnTo(robot.OffsetDeg ?? default), 0, 360, "the size of offsetDeg");
        ArmGeometry.CheckRange(new Vec2(arm.Least.AlphaDeg, arm.Most.AlphaDeg), "alphaRangeDeg");
        ArmGeometry.CheckRange(new Vec2(arm.Least.BetaDeg, arm.Most.BetaDeg), "betaRangeDeg");

        // A disabled robot stands wherever it failed, which may be past a limit.
        var slackDeg = robot.Disabled ? 360 : Slack;
        if (!arm.Allows(robot.StartDeg, slackDeg))
            throw new InputException($"startDeg {robot.StartDeg} is outside its joints' ranges.");
        if (!arm.Allows(robot.GoalDeg, slackDeg))
            throw new InputException($"goalDeg {robot.GoalDeg} is outside its joints' ranges.");
    }
}
