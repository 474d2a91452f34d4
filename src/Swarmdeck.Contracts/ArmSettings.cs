using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The settings of an installation of two-arm positioners.</summary>
public sealed record ArmSettings
{
    /// <summary>The site, the weather and the optics. The keys given replace the preset's.</summary>
    public ArmTelescopeChanges? Telescope { get; init; }

    /// <summary>What all the robots have in common. The keys given replace the preset's or the layout's.</summary>
    public ArmGeometryChanges? Geometry { get; init; }

    /// <summary>Fixed things that the arms keep clear of, beside those of the preset or the layout.</summary>
    public IReadOnlyList<KeepOut> KeepOuts { get; init; } = [];

    /// <summary>Half the true width of a beta arm: 75% of the buffer by default, and at most 95%. The rest is for error.</summary>
    [Range(0, 950)]
    public double? HalfWidthMm { get; init; }

    /// <summary>How near its target a fibre must be; by default the preset's.</summary>
    [Range(2, 2000)]
    public double? ToleranceUm { get; init; }

    /// <summary>How many rounds of camera corrections may follow a move.</summary>
    [Range(0, 20)]
    public int Corrections { get; init; } = 4;

    /// <summary>A sky fibre keeps at least this far from every source in the field, and further from a bright one.</summary>
    [Range(0, 600)]
    public double SkyClearanceArcsec { get; init; } = 5;

    /// <summary>Which of an SDSS-V robot's two science fibres is put on a target that names none.</summary>
    public SdssScienceFibre ScienceFibre { get; init; }

    /// <summary>The metrology camera. By default it has a lens that sees the whole plate.</summary>
    public MetrologyCameraSpec? Camera { get; init; }

    /// <summary>What the camera's distortion is fitted with.</summary>
    public MetrologyCameraModel CameraModel { get; init; } = MetrologyCameraModel.Auto;

    /// <summary>The fixed lights that the camera goes by, in place of the layout's own.</summary>
    [Length(6, 1000)]
    public IReadOnlyList<Vec2>? FiducialsMm { get; init; }

    /// <summary>The gateways and times of the <c>can</c> driver, which needs them.</summary>
    public ArmCanSettings? Can { get; init; }
}

/// <summary>One of an SDSS-V robot's two science fibres, by the spectrograph that it feeds.</summary>
public enum SdssScienceFibre
{
    Boss,
    Apogee,
}

/// <summary>Which of the two poses that reach a point a robot takes.</summary>
public enum ArmHandedness
{
    /// <summary>Beta from 0 to 180 degrees.</summary>
    Right,

    /// <summary>Beta from 180 to 360 degrees, or from -180 to 0.</summary>
    Left,

    /// <summary>Whichever suits.</summary>
    Either,
}

/// <summary>How to reach SDSS-V's positioners over CAN@net gateways. The default times are those of SDSS-V's host.</summary>
public sealed record ArmCanSettings
{
    /// <summary>Each is <c>host</c> or <c>host:port</c>; the default port is 19228.</summary>
    [Length(1, 32)]
    public required IReadOnlyList<string> Gateways { get; init; }

    /// <summary>How long a reply may take. A request is sent three times before its robot counts as silent.</summary>
    [Range(0.05, 30)]
    public double ReplyTimeoutS { get; init; } = 2;

    /// <summary>The pause after a halt, without which the next command tends to be lost.</summary>
    [Range(0, 10)]
    public double SettleS { get; init; } = 0.5;

    /// <summary>From the start command to the first point. The start is confirmed within it.</summary>
    [Range(0.5, 30)]
    public double LeadS { get; init; } = 1;

    /// <summary>A camera adapter connects by the remote-driver protocol. Without one, the encoders are trusted.</summary>
    public bool Camera { get; init; }

    /// <summary>How many buses each gateway has.</summary>
    [Range(1, 4)]
    public int Buses { get; init; } = 4;

    /// <summary>Of alpha's and beta's motors, up to 5,000. By default they are just what the geometry's speeds need.</summary>
    public Vec2? MotorRpm { get; init; }

    /// <summary>Of every joint that <c>loopModes</c> does not name.</summary>
    public ArmLoopMode LoopMode { get; init; }

    /// <summary>The robots that are driven otherwise.</summary>
    [Length(0, 2047)]
    public IReadOnlyList<RobotLoopMode> LoopModes { get; init; } = [];
}

/// <summary>How a joint's motor is driven, and whether it then feels a collision.</summary>
public enum ArmLoopMode
{
    Closed,
    ClosedWithoutDetection,
    Open,
    OpenWithoutDetection,
}

/// <summary>One robot's own loop modes. A joint that is left out has the usual one.</summary>
public sealed record RobotLoopMode
{
    /// <summary>The robot's id.</summary>
    [Length(1, 64)]
    public required string RobotId { get; init; }

    /// <summary>Of its alpha motor.</summary>
    public ArmLoopMode? Alpha { get; init; }

    /// <summary>Of its beta motor.</summary>
    public ArmLoopMode? Beta { get; init; }
}

/// <summary>Changes to what all the robots have in common. A key that is left out keeps the preset's or the layout's value.</summary>
public sealed record ArmGeometryChanges
{
    /// <summary>From the base to the elbow.</summary>
    [Range(0.1, 1000)]
    public double? AlphaMm { get; init; }

    /// <summary>From the elbow to the tip.</summary>
    [Range(0.1, 1000)]
    public double? BetaMm { get; init; }

    /// <summary>Elbow-to-tip segments stay twice this apart.</summary>
    [Range(0.01, 1000)]
    public double? BufferMm { get; init; }

    /// <summary>Where alpha 0 points, from +x towards +y.</summary>
    [Range(-360, 360)]
    public double? AlphaZeroDeg { get; init; }

    /// <summary>The least and the most alpha, within 720 of zero.</summary>
    public Vec2? AlphaRangeDeg { get; init; }

    /// <summary>The least and the most beta, within 720 of zero.</summary>
    public Vec2? BetaRangeDeg { get; init; }

    /// <summary>Of alpha and of beta, each from 0.01 to 10,000.</summary>
    public Vec2? SpeedDegPerS { get; init; }

    /// <summary>Of alpha and of beta, as a mean over any tenth of a second. By default each gains its top speed in that time.</summary>
    public Vec2? AccelerationDegPerS2 { get; init; }

    /// <summary>The robots' shapes, in place of elbow-to-tip segments.</summary>
    public ArmOutlines? Outlines { get; init; }

    /// <summary>Which of the two poses that reach a point a robot takes.</summary>
    public ArmHandedness? Handedness { get; init; }

    /// <summary>The science fibre, from the elbow, with x along the beta arm.</summary>
    public Vec2? FibreMm { get; init; }

    /// <summary>The fibre that the camera sees, from the elbow, with x along the beta arm.</summary>
    public Vec2? MetrologyMm { get; init; }
}

/// <summary>Changes to the preset's telescope. A key that is left out keeps the preset's value.</summary>
public sealed record ArmTelescopeChanges
{
    /// <summary>Where the telescope stands.</summary>
    public ArmSiteChanges? Site { get; init; }

    /// <summary>The air at the telescope, which decides refraction.</summary>
    public ArmWeatherChanges? Weather { get; init; }

    /// <summary>From angle on the sky to place on the plate.</summary>
    public ArmOpticsChanges? Optics { get; init; }
}

/// <summary>Changes to where the preset's telescope stands.</summary>
public sealed record ArmSiteChanges
{
    /// <summary>Positive to the east of Greenwich.</summary>
    [Range(-180, 360)]
    [Angle]
    public double? LongitudeDeg { get; init; }

    /// <summary>Geodetic, positive to the north.</summary>
    [Range(-90, 90)]
    [Angle]
    public double? LatitudeDeg { get; init; }

    /// <summary>Above sea level.</summary>
    [Range(-500, 9000)]
    public double? HeightM { get; init; }

    /// <summary>A field lower than this earns a warning.</summary>
    [Range(0, 90)]
    [Angle]
    public double? MinAltitudeDeg { get; init; }

    /// <summary>No field can be observed with the Sun higher than this.</summary>
    [Range(-90, 90)]
    [Angle]
    public double? MaxSunAltitudeDeg { get; init; }

    /// <summary>A field nearer than this to the risen Moon earns a warning.</summary>
    [Range(0, 180)]
    [Angle]
    public double? MinMoonSeparationDeg { get; init; }
}

/// <summary>Changes to the air at the preset's telescope.</summary>
public sealed record ArmWeatherChanges
{
    /// <summary>As measured at the site, not reduced to sea level: at least 300, or 0 to turn refraction off.</summary>
    [Range(0, 1100)]
    public double? PressureHpa { get; init; }

    /// <summary>Of the air outside the dome.</summary>
    [Range(-90, 60)]
    public double? TemperatureC { get; init; }

    /// <summary>Relative humidity, as a share.</summary>
    [Range(0, 1)]
    public double? Humidity { get; init; }
}

/// <summary>Changes to the optics of the preset's telescope.</summary>
public sealed record ArmOpticsChanges
{
    /// <summary>At the centre of the plate.</summary>
    [Range(0.1, 1000)]
    public double? PlateScaleArcsecPerMm { get; init; }

    /// <summary>Turns the image on the plate from +x towards +y. At 0, east is +x and ICRS north is +y.</summary>
    [Range(-360, 360)]
    [Angle]
    public double? RotationDeg { get; init; }

    /// <summary>Cubic radial distortion: 0 is gnomonic, and -1/3 makes the radius proportional to the angle.</summary>
    [Range(-1e4, 1e4)]
    public double? Distortion3 { get; init; }

    /// <summary>Quintic radial distortion.</summary>
    [Range(-1e8, 1e8)]
    public double? Distortion5 { get; init; }

    /// <summary>The wavelength whose image is centred on the fibre of a target that has none of its own.</summary>
    [Range(0.3, 30)]
    public double? WavelengthUm { get; init; }

    /// <summary>The wavelength at which the guider holds the field's centre on the plate's; by default <c>wavelengthUm</c>.</summary>
    [Range(0.3, 30)]
    public double? GuideWavelengthUm { get; init; }
}
