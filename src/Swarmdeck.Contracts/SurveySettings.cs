using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>A survey installation's settings. The speed, sampling time and noise are Zanlongo's (2018); the rest are assumptions.</summary>
public sealed record SurveySettings
{
    /// <summary>One foot in metres. The defaults come from a paper that works in feet.</summary>
    public const double FootM = 0.3048;

    /// <summary>The shape of the preset hanford-ay.</summary>
    public SurveyTankSettings Tank { get; init; } = new();

    /// <summary>The unit of a GeoJSON layout; by default it is told from the layout's size.</summary>
    public SurveyCoordinates? Coordinates { get; init; }

    /// <summary>The most that neighbouring sample sites are apart.</summary>
    [Range(0.05, 1000)]
    public double SampleSpacingM { get; init; } = 2 * FootM;

    /// <summary>The tether's length; by default just enough for the furthest site, and half as much again in an open area.</summary>
    [Range(0.1, 1e5)]
    public double? TetherM { get; init; }

    /// <summary>The sharpest bend that the tether can be dragged round.</summary>
    [Range(10.0, 170)]
    public double MaxTurnDeg { get; init; } = 100;

    /// <summary>The rover's speed, forwards and back.</summary>
    [Range(0.001, 10)]
    public double SpeedMPerS { get; init; } = FootM;

    /// <summary>How long the rover stands for one reading.</summary>
    [Range(0.01, 3600)]
    public double SampleS { get; init; } = 10;

    /// <summary>The unit of the readings, for maps and reports.</summary>
    [Length(1, 20)]
    public string Unit { get; init; } = "°C";

    /// <summary>The standard deviation of one reading, in the readings' unit.</summary>
    [Range(1e-9, 1e9)]
    public double NoiseStd { get; init; } = Math.Sqrt(0.2);

    /// <summary>Whether the map finds the noise from the readings. Planning still goes by noiseStd.</summary>
    public bool EstimateNoise { get; init; }

    /// <summary>The reading far from any leak; by default it is found from the lowest readings.</summary>
    [Range(-1e12, 1e12)]
    public double? Background { get; init; }

    /// <summary>The weakest and smallest leak that a survey must not miss.</summary>
    public SurveySoughtLeak Leak { get; init; } = new();

    /// <summary>The hidden world of a simulated rover.</summary>
    public SurveySimulationSettings Simulation { get; init; } = new();
}

/// <summary>The unit of a survey's layout.</summary>
public enum SurveyCoordinates
{
    Metres,
    Feet,

    /// <summary>Longitude and latitude.</summary>
    Degrees,
}

/// <summary>The floor of a Hanford AY tank. All its defaults are assumptions, and its limits hold only where the tank is used.</summary>
public sealed record SurveyTankSettings
{
    private const double FootM = SurveySettings.FootM;

    /// <summary>The radius of the floor, from 1 to 100.</summary>
    public double RadiusM { get; init; } = 37.5 * FootM;

    /// <summary>The width of the gap round the floor by which the rover reaches the slots, from 0.1 to 10.</summary>
    public double AnnulusWidthM { get; init; } = 2.5 * FootM;

    /// <summary>The slots in each of up to 8 rings, from the rim inwards. Each count is from 2 to 360 and divides the one before.</summary>
    public IReadOnlyList<int> SlotCounts { get; init; } = [72, 36, 18];

    /// <summary>How far inwards each ring runs, from 0.1 to 100. Together they must end short of the centre.</summary>
    public IReadOnlyList<double> RunsM { get; init; } = [17 * FootM, 12 * FootM, 7 * FootM];

    /// <summary>The size of the floor's steel plates, which are laid like bricks and welded along their edges.</summary>
    public Vec2 PlateM { get; init; } = new(30 * FootM, 10 * FootM);

    /// <summary>Where the riser meets the annulus, from +x (east) towards +y (north), from -360 to 360.</summary>
    public double EntryDeg { get; init; } = 270;
}

/// <summary>The leaks that a survey must not miss. A spread is the standard deviation of a bell-shaped hot spot.</summary>
public sealed record SurveySoughtLeak
{
    /// <summary>The rise of the weakest above the background, in the readings' unit. It must be at least 6 times noiseStd.</summary>
    [Range(0, 1e12)]
    public double LeastRise { get; init; } = 50;

    /// <summary>The spread of the smallest. The method best ends when a leak so small and so weak is ruled out.</summary>
    [Range(0.01, 1000)]
    public double SmallestSpreadM { get; init; } = 0.6;

    /// <summary>The spread of the largest, which is no less than that of the smallest.</summary>
    [Range(0.01, 1e4)]
    public double LargestSpreadM { get; init; } = 6;
}

/// <summary>What only a survey's simulator knows.</summary>
public sealed record SurveySimulationSettings
{
    /// <summary>The most leaks that a simulator has.</summary>
    public const int MostLeaks = 100;

    /// <summary>The true reading far from any leak.</summary>
    [Range(-1e9, 1e9)]
    public double Ambient { get; init; }

    /// <summary>The true leaks. Without them, leakCount leaks are drawn from the driver's seed.</summary>
    [Length(0, MostLeaks)]
    public IReadOnlyList<SurveyHotSpot>? Leaks { get; init; }

    /// <summary>How many leaks to draw where none are listed, from 0 to 100.</summary>
    public int LeakCount { get; init; } = 1;

    /// <summary>Whether drawn leaks lie on weld seams; by default they do for even seeds.</summary>
    public bool? OnSeams { get; init; }

    /// <summary>The least spread of a drawn leak along each axis; by default that of a variance of 4.5 square feet.</summary>
    [Range(0.01, 1000)]
    public double SmallestSpreadM { get; init; } = Math.Sqrt(4.5) * SurveySettings.FootM;

    /// <summary>The greatest spread of a drawn leak along each axis; by default that of a variance of 18 square feet.</summary>
    [Range(0.01, 1e4)]
    public double LargestSpreadM { get; init; } = Math.Sqrt(18) * SurveySettings.FootM;

    /// <summary>Whether it is the spread that is drawn evenly between those two, and not its square.</summary>
    public bool EvenInSpread { get; init; }

    /// <summary>The points at which something lies in the rover's way.</summary>
    [Length(0, 100)]
    public IReadOnlyList<Vec2> DebrisM { get; init; } = [];
}

/// <summary>A simulated leak: a bell with a standard deviation along each axis.</summary>
public sealed record SurveyHotSpot
{
    /// <summary>Its centre, within 1,000 km of the origin.</summary>
    public required Vec2 AtM { get; init; }

    /// <summary>Its standard deviations along x and y, each from 0.01 to 10,000.</summary>
    public required Vec2 SpreadM { get; init; }

    /// <summary>The height of its peak above the ambient reading.</summary>
    [Range(1e-9, 1e9)]
    public double Rise { get; init; } = 100;

    /// <summary>Turns its axes from +x towards +y.</summary>
    [Range(-360.0, 360)]
    public double AngleDeg { get; init; }

    /// <summary>2 is the bell, 1 a sharp peak and 3 a pool with a steep edge. Each is as wide at half its height as the bell.</summary>
    [Range(0.5, 8)]
    public double Falloff { get; init; } = 2;
}
