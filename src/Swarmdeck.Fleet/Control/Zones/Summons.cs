namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>One operator's attention to one robot, from the request until they are free again.</summary>
internal sealed class Summons(StoredSummons stored, double askedS, Task<string?> answer)
{
    public StoredSummons Stored { get; set; } = stored;

    public string RobotId => Stored.RobotId;

    public string Person => Stored.Person;

    /// <summary>On the duty list's clock.</summary>
    public double AskedS => askedS;

    /// <summary>The latest look at its request.</summary>
    public Task<string?> Answer { get; set; } = answer;

    /// <summary>When its request was last found acknowledged, on the duty list's clock.</summary>
    public double? AcknowledgedS { get; set; }

    /// <summary>It was read back after a restart, and its robot has yet to be routed through a zone again.</summary>
    public bool Recalled { get; set; }

    /// <summary>The robot has reached its zone with the request acknowledged.</summary>
    public bool Entered { get; set; }

    /// <summary>Since when the robot has had no need of it, on the site's clock.</summary>
    public double? SpareSinceS { get; set; }
}

/// <summary>What outlives a restart. Whether it was acknowledged is kept with its attention request.</summary>
/// <param name="FromS">On the site's clock.</param>
internal sealed record StoredSummons(string RequestId, string RobotId, string Person, string Zone, double FromS);
