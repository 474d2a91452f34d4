using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The settings of a Starbug installation.</summary>
public sealed record StarbugSettings
{
    /// <summary>The site, the weather and the optics.</summary>
    public Telescope Telescope { get; init; } = new();

    /// <summary>The limits on the bugs' motion, in place of the preset's or the layout's own.</summary>
    public StarbugGeometry? Geometry { get; init; }

    /// <summary>How near its target a fibre must be: at least 2 more than the metrology error. TAIPAN's is 0.3 arcsec.</summary>
    [Range(2, 2000)]
    public double ToleranceUm { get; init; } = 4.5;

    /// <summary>The least of the tolerance that is set aside for the camera's error. The measured error budget may take more.</summary>
    [Range(0, 1000)]
    public double MetrologyErrorUm { get; init; } = 2;

    /// <summary>A generated sky position keeps at least this far from every source in the field, and further from a bright one.</summary>
    [Range(0, 600)]
    public double SkyClearanceArcsec { get; init; } = 10;

    /// <summary>Whether to learn how each bug really walks. Without it every bug is driven as if it were ideal.</summary>
    public bool LearnPersonalities { get; init; } = true;

    /// <summary>The metrology camera. By default it is TAIPAN's sensor, with a lens that sees the whole plate.</summary>
    public MetrologyCameraSpec? Camera { get; init; }

    /// <summary>What the camera's distortion is fitted with.</summary>
    public MetrologyCameraModel CameraModel { get; init; } = MetrologyCameraModel.Auto;

    /// <summary>The fixed lights that the camera goes by. By default there are 17, in a ring around the plate.</summary>
    [Length(6, 1000)]
    public IReadOnlyList<Vec2>? FiducialsMm { get; init; }

    /// <summary>
    /// A bug's three metrology fibres as drawn, from its science fibre, along its own axes. The sides must differ in length. The default
    /// is an assumption: 2 mm out, at 0, 105 and 225 degrees.
    /// </summary>
    [Length(3, 3)]
    public IReadOnlyList<Vec2>? TripletMm { get; init; }

    /// <summary>For following a plan, and for turning. The default is an assumption, a fifth faster than plans ask.</summary>
    public StarbugDrive FastDrive { get; init; } = new() { FrequencyHz = 120, VoltageV = 180, StepUm = 20 };

    /// <summary>For closing in on a target. The default is an assumption.</summary>
    public StarbugDrive PreciseDrive { get; init; } = new() { FrequencyHz = 60, VoltageV = 70, StepUm = 2 };

    /// <summary>How far an ideal bug turns in one step of the fast drive. The default is an assumption.</summary>
    [Range(0.001, 5)]
    public double TurnStepDeg { get; init; } = 0.15;

    /// <summary>The longest that one move lasts. The bugs are measured between moves.</summary>
    [Range(0.02, 5)]
    public double TickS { get; init; } = 0.25;

    /// <summary>Below this the spider lifts the bugs. The default is an assumption, well above what holds a bug.</summary>
    [Range(0, 110)]
    public double LeastVacuumKpa { get; init; } = 45;

    /// <summary>The vacuum that it takes to put the bugs on the plate; by default the least.</summary>
    [Range(0, 110)]
    public double? DeployVacuumKpa { get; init; }

    /// <summary>Whether the back-illumination goes off for each exposure. By default it does on a real instrument.</summary>
    public bool? LightsOffForExposures { get; init; }
}

/// <summary>A way of driving a Starbug, and the step that an ideal bug then makes.</summary>
public sealed record StarbugDrive
{
    /// <summary>Steps in a second.</summary>
    [Range(1, 10_000)]
    public required double FrequencyHz { get; init; }

    /// <summary>Passed on to the electronics.</summary>
    [Range(0, 1000)]
    public required double VoltageV { get; init; }

    /// <summary>Only a first guess, as each bug's own steps are learned.</summary>
    [Range(0.05, 75)]
    public required double StepUm { get; init; }
}

/// <summary>The limits that every Starbug plan keeps. The first three defaults are TAIPAN's; the other four are assumptions.</summary>
public sealed record StarbugGeometry
{
    /// <summary>How far from the plate's centre a bug's centre may go.</summary>
    [Range(1, 5000)]
    public double PlateRadiusMm { get; init; } = 166.5;

    /// <summary>How far from its home a bug may go.</summary>
    [Range(0.1, 5000)]
    public double PatrolRadiusMm { get; init; } = 49.5;

    /// <summary>How near two bugs' centres may come. An installation needs at least 10.65: a body's width and 2 more.</summary>
    [Range(0.1, 1000)]
    public double MinSeparationMm { get; init; } = 11.65;

    /// <summary>How near two umbilicals may come.</summary>
    [Range(0, 1000)]
    public double UmbilicalSeparationMm { get; init; } = 3;

    /// <summary>Along one of the bug's own axes; a slanting move takes (|dx| + |dy|) / speed in the bug's frame.</summary>
    [Range(0.001, 1000)]
    public double SpeedMmPerS { get; init; } = 2;

    /// <summary>How fast a bug turns on the spot.</summary>
    [Range(0.001, 3600)]
    public double TurnDegPerS { get; init; } = 15;

    /// <summary>How far a bug may twist its fibre, either way.</summary>
    [Range(0, 3600)]
    public double MaxTwistDeg { get; init; } = 90;
}
