namespace Swarmdeck.Arms.Control;

/// <summary>How a robot is shown, worst first. A frame gives each robot's as its number, and the scene has the names.</summary>
internal enum ArmState
{
    Collided,
    Silent,
    Disabled,
    Unmeasured,
    OffTarget,
    Moving,
    OnTarget,
    Sky,
    Parked,

    /// <summary>Its move has not begun or was broken off, and nothing says that it cannot arrive.</summary>
    Waiting,
}
