namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The commands of SDSS-V's positioners that Swarmdeck uses.</summary>
internal enum CanCommand
{
    Identify = 1,
    Firmware = 2,
    Status = 3,
    OpenTrajectory = 10,
    TrajectoryPoint = 11,
    CloseTrajectory = 12,

    /// <summary>Keeps the collision flags.</summary>
    Halt = 13,
    Start = 14,
    HaltAndClear = 15,

    /// <summary>From robot to host only.</summary>
    Collision = 18,
    Position = 32,
    Speed = 40,
    AlphaClosedLoop = 118,
    AlphaClosedLoopWithoutDetection = 119,
    AlphaOpenLoop = 120,
    AlphaOpenLoopWithoutDetection = 121,
    BetaClosedLoop = 122,
    BetaClosedLoopWithoutDetection = 123,
    BetaOpenLoop = 124,
    BetaOpenLoopWithoutDetection = 125,
    AlphaPreciseOff = 129,
    BetaPreciseOff = 131,
}

/// <summary>What a robot says of a request, in its reply.</summary>
internal enum CanCode
{
    Accepted = 0,
    OutOfRange = 1,
    TrajectoryRefused = 2,
    AlreadyMoving = 3,
    DatumNotInitialised = 4,
    WrongLength = 5,
    AlphaCollision = 8,
    BetaCollision = 9,
    NotForBroadcast = 10,
    InvalidCommand = 12,
    UnknownCommand = 13,
}

/// <summary>The status word of firmware 04.01.00 and later.</summary>
[Flags]
internal enum CanStatus : long
{
    None = 0,
    Booted = 1,
    UploadOpen = 1 << 4,
    TrajectoryReceived = 3 << 5,
    AtRest = 1 << 8,
    AxesAtRest = 3 << 9,
    AlphaCollision = 1 << 11,
    BetaCollision = 1 << 12,
    ClosedLoop = 3 << 13,
    MotorsCalibrated = 3 << 20,
    DatumsInitialised = 3 << 26,
    PositionRestored = 1L << 34,
}
