using System.Buffers.Binary;
using System.Globalization;
using System.Text;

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
    BetaClosedLoop = 122,
    AlphaPreciseOff = 129,
    BetaPreciseOff = 131,
}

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

/// <summary>One CAN frame, and its line in the gateway's ASCII protocol.</summary>
/// <param name="Robot">0 addresses every robot on the bus.</param>
/// <param name="Uid">A tag that the reply echoes.</param>
/// <param name="Data">Up to eight bytes, little-endian; the first is the lowest.</param>
internal readonly record struct CanFrame(int Bus, int Robot, CanCommand Command, int Uid = 0, CanCode Code = CanCode.Accepted,
    ulong Data = 0, int Length = 0)
{
    public const int MostRobot = 2047, MostUid = 63, Buses = 4;

    private const double StepsPerDeg = (1 << 30) / 360.0;
    private const double TicksPerS = 2000;

    public int First => (int)Data;

    public int Second => (int)(Data >> 32);

    public static int Steps(double degrees) => (int)Math.Round(degrees * StepsPerDeg);

    public static double Degrees(int steps) => steps / StepsPerDeg;

    public static double Seconds(int ticks) => ticks / TicksPerS;

    /// <summary>Null for any line that is not a classic, extended data frame.</summary>
    public static CanFrame? Parse(string line)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words is not ["M", [>= '1' and <= '4' and var bus], "CED", { Length: 8 } name, .. { Length: <= 8 } bytes]
            || !uint.TryParse(name, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var id) || id >> 29 != 0)
        {
            return null;
        }

        Span<byte> data = stackalloc byte[8];
        for (var k = 0; k < bytes.Length; k++)
        {
            if (!byte.TryParse(bytes[k], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out data[k]))
                return null;
        }

        return new CanFrame(bus - '0', (int)(id >> 18), (CanCommand)(id >> 10 & 0xFF), (int)(id >> 4 & 0x3F), (CanCode)(id & 0xF),
            BinaryPrimitives.ReadUInt64LittleEndian(data), bytes.Length);
    }

    public CanFrame With(int first, int second) => this with { Data = (uint)first | (ulong)(uint)second << 32, Length = 8 };

    /// <summary>The angle is cut towards zero, as SDSS-V's own host does. The time is rounded, as plans are made in whole ticks.</summary>
    public CanFrame WithPoint(double degrees, double seconds) => With((int)(degrees * StepsPerDeg), (int)Math.Round(seconds * TicksPerS));

    public string ToLine()
    {
        var line = new StringBuilder()
            .Append(CultureInfo.InvariantCulture, $"M {Bus} CED {Robot << 18 | (int)Command << 10 | Uid << 4 | (int)Code:X8}");
        for (var k = 0; k < Length; k++)
            line.Append(CultureInfo.InvariantCulture, $" {(byte)(Data >> 8 * k):X2}");
        return line.ToString();
    }
}
