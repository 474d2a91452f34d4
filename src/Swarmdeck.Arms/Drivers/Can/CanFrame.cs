using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>One CAN frame, and its line in the gateway's ASCII protocol: <c>M BUS CED IDENTIFIER BYTES</c>, in hexadecimal.</summary>
/// <param name="Bus">From 1.</param>
/// <param name="Robot">Its address, or <see cref="Everyone"/>.</param>
/// <param name="Uid">A tag that the reply echoes.</param>
/// <param name="Data">Up to eight bytes, little-endian; the first is the lowest.</param>
/// <param name="Length">How many of those bytes there are.</param>
internal readonly record struct CanFrame(
    int Bus, int Robot, CanCommand Command, int Uid = 0, CanCode Code = CanCode.Accepted, ulong Data = 0, int Length = 0)
{
    /// <summary>The address of every robot on a bus.</summary>
    public const int Everyone = 0;

    /// <summary>The most on one gateway.</summary>
    public const int Buses = 4;

    /// <summary>The fastest that a motor can be told to turn.</summary>
    public const int MostRpm = 5000;

    // The 29 bits of an identifier are, from the top: 11 for the robot, 8 for the command, 6 for the tag and 4 for the code.
    public const int MostRobot = 0x7FF;
    public const int MostUid = 0x3F;
    private const int MostCommand = 0xFF;
    private const int MostCode = 0xF;
    private const int IdentifierBits = 29;
    private const int RobotShift = 18;
    private const int CommandShift = 10;
    private const int UidShift = 4;

    private const int MostBytes = 8;
    private const double StepsPerDeg = (1 << 30) / 360.0;
    private const double TicksPerS = 2000;

    /// <summary>The first of the two 32-bit numbers that most data is.</summary>
    public int First => (int)Data;

    public int Second => (int)(Data >> 32);

    /// <summary>Such as <c>code 2, trajectoryRefused</c>.</summary>
    public string CodeInWords => Enum.IsDefined(Code) ? $"code {(int)Code}, {WireJson.ToElement(Code)}" : $"code {(int)Code}";

    /// <summary>A request, whose bus and tag the network fills in.</summary>
    public static CanFrame To(int robot, CanCommand command) => new(Bus: 0, robot, command);

    public static int Steps(double degrees) => (int)Math.Round(degrees * StepsPerDeg);

    public static double Degrees(int steps) => steps / StepsPerDeg;

    public static double Seconds(int ticks) => ticks / TicksPerS;

    /// <summary>Null for any line that is not a classic, extended data frame.</summary>
    public static CanFrame? Parse(string line)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words is not ["M", [var busDigit], "CED", { Length: 8 } identifierText, .. var byteTexts])
            return null;

        var bus = busDigit - '0';
        if (bus is < 1 or > Buses || ParseIdentifier(identifierText) is not { } identifier || ParseData(byteTexts) is not { } data)
            return null;

        var command = (CanCommand)((identifier >> CommandShift) & MostCommand);
        var uid = (identifier >> UidShift) & MostUid;
        var code = (CanCode)(identifier & MostCode);
        return new CanFrame(bus, identifier >> RobotShift, command, uid, code, data, byteTexts.Length);
    }

    public CanFrame With(int first, int second) => this with { Data = (uint)first | ((ulong)(uint)second << 32), Length = MostBytes };

    /// <summary>The angle is cut towards zero, as SDSS-V's own host does. The time is rounded, as plans are made in whole ticks.</summary>
    public CanFrame WithPoint(double degrees, double seconds) => With((int)(degrees * StepsPerDeg), (int)Math.Round(seconds * TicksPerS));

    public string ToLine()
    {
        var identifier = (Robot << RobotShift) | ((int)Command << CommandShift) | (Uid << UidShift) | (int)Code;
        var line = new StringBuilder();
        line.Append(CultureInfo.InvariantCulture, $"M {Bus} CED {identifier:X8}");
        for (var index = 0; index < Length; index++)
            line.Append(CultureInfo.InvariantCulture, $" {(byte)(Data >> (8 * index)):X2}");
        return line.ToString();
    }

    private static int? ParseIdentifier(string text)
    {
        var isNumber = uint.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var identifier);
        return isNumber && identifier >> IdentifierBits == 0 ? (int)identifier : null;
    }

    private static ulong? ParseData(string[] byteTexts)
    {
        if (byteTexts.Length > MostBytes)
            return null;

        Span<byte> data = stackalloc byte[MostBytes];
        for (var index = 0; index < byteTexts.Length; index++)
        {
            if (!byte.TryParse(byteTexts[index], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out data[index]))
                return null;
        }

        return BinaryPrimitives.ReadUInt64LittleEndian(data);
    }
}
