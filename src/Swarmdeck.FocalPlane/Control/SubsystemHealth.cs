using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>The rows of the health page that every fibre kind has.</summary>
public static class SubsystemHealth
{
    /// <summary>The code of both kinds' link alarm.</summary>
    [AlarmCode("The link to the robots has closed, refused a command, or been silent for 3 s.", Until = "the installation starts up again")]
    public const string DroppedLinkCode = "droppedLink";

    /// <param name="fault">What has halted the installation, if anything has.</param>
    public static bool IsLinked(Alarm? fault) => fault?.Code != DroppedLinkCode;

    /// <param name="otherEnd">What the link leads to, in a few words.</param>
    public static Subsystem Link(Alarm? fault, string otherEnd) => new("Link", IsLinked(fault), IsLinked(fault) ? otherEnd : "Down");

    /// <summary>While the link is down, nothing is known of what lies behind it.</summary>
    public static Subsystem BehindLink(this Subsystem part, Alarm? fault) => IsLinked(fault) ? part : Subsystem.NotKnown(part.Name);

    public static Subsystem Robots(string name, int inService, int all) => new(name, inService == all, $"{inService} of {all} in service");
}
