using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Model;

/// <summary>A survey installation's settings. The speed, sampling time and noise are the paper's; the rest are our assumptions.</summary>
internal sealed record SurveySettings
{
    public const double FootM = 0.3048;

    public TankSettings Tank { get; init; } = new();

    /// <summary>The unit of a GeoJSON layout; by default it is told from the layout's size.</summary>
    public Coordinates? Coordinates { get; init; }

    /// <summary>The most that neighbouring sites are apart.</summary>
    public double SampleSpacingM { get; init; } = 2 * FootM;

    /// <summary>By default just enough for the furthest site, and half as much again in an open area.</summary>
    public double? TetherM { get; init; }

    /// <summary>The sharpest bend that the tether can be dragged round.</summary>
    public double MaxTurnDeg { get; init; } = 100;

    public double SpeedMPerS { get; init; } = FootM;

    public double SampleS { get; init; } = 10;

    public string Unit { get; init; } = "°C";

    public double NoiseStd { get; init; } = Math.Sqrt(0.2);

    /// <summary>Whether the map finds the noise from the readings. Planning still goes by <see cref="NoiseStd"/>.</summary>
    public bool EstimateNoise { get; init; }

    /// <summary>The reading far from any leak; by default it is found from the lowest readings.</summary>
    public double? Background { get; init; }

    public SoughtLeak Leak { get; init; } = new();

    public SimulationSettings Simulation { get; init; } = new();

    public static SurveySettings Of(InstallationSpec spec)
    {
        var read = spec.Settings is { } given ? StrictJson.Read<SurveySettings>(given, "settings") : new SurveySettings();
        Require.InRange(read.SampleSpacingM, 0.05, 1000, "settings.sampleSpacingM");
        Require.InRange(read.TetherM ?? 1, 0.1, 1e5, "settings.tetherM");
        Require.InRange(read.MaxTurnDeg, 10, 170, "settings.maxTurnDeg");
        Require.InRange(read.SpeedMPerS, 0.001, 10, "settings.speedMPerS");
        Require.InRange(read.SampleS, 0.01, 3600, "settings.sampleS");
        Require.Text(read.Unit, 20, "settings.unit");
        Require.InRange(read.NoiseStd, 1e-9, 1e9, "settings.noiseStd");
        Require.InRange(read.Background ?? 0, -1e12, 1e12, "settings.background");
        Require.InRange(read.Leak.LeastRise, 6 * read.NoiseStd, 1e12, "settings.leak.leastRise (at least 6 times noiseStd)");
        Require.InRange(read.Leak.SmallestSpreadM, 0.01, 1000, "settings.leak.smallestSpreadM");
        Require.InRange(read.Leak.LargestSpreadM, read.Leak.SmallestSpreadM, 1e4, "settings.leak.largestSpreadM");
        read.Simulation.Check();
        return read;
    }
}

/// <summary>The leaks that a survey must not miss. A spread is the standard deviation of a bell-shaped hot spot.</summary>
internal sealed record SoughtLeak
{
    /// <summary>Above the background, at the peak: half that of the paper's leaks.</summary>
    public double LeastRise { get; init; } = 50;

    public double SmallestSpreadM { get; init; } = 0.65;

    public double LargestSpreadM { get; init; } = 1.3;
}

/// <summary>What only the simulator knows.</summary>
internal sealed record SimulationSettings
{
    private const int MostListed = 100;

    public double Ambient { get; init; }

    /// <summary>Without it, <see cref="LeakCount"/> leaks are drawn from the driver's seed.</summary>
    public IReadOnlyList<HotSpot>? Leaks { get; init; }

    public int LeakCount { get; init; } = 1;

    /// <summary>Whether drawn leaks lie on weld seams; by default they do for even seeds.</summary>
    public bool? OnSeams { get; init; }

    /// <summary>The paper draws each axis's variance from 4.5 to 18 square feet.</summary>
    public double SmallestSpreadM { get; init; } = Math.Sqrt(4.5) * SurveySettings.FootM;

    public double LargestSpreadM { get; init; } = Math.Sqrt(18) * SurveySettings.FootM;

    /// <summary>Where something lies in the rover's way.</summary>
    public IReadOnlyList<Vec2> DebrisM { get; init; } = [];

    public void Check()
    {
        const string Key = "settings.simulation";
        Require.InRange(Ambient, -1e9, 1e9, $"{Key}.ambient");
        Require.InRange(Leaks?.Count ?? LeakCount, 0, MostListed, $"The number of leaks in {Key}");
        Require.InRange(DebrisM.Count, 0, MostListed, $"The length of {Key}.debrisM");
        Require.InRange(SmallestSpreadM, 0.01, 1000, $"{Key}.smallestSpreadM");
        Require.InRange(LargestSpreadM, SmallestSpreadM, 1e4, $"{Key}.largestSpreadM");
        foreach (var (index, leak) in (Leaks ?? []).Index())
        {
            Require.InRange(leak.Rise, 1e-9, 1e9, $"{Key}.leaks[{index}].rise");
            Require.InRange(leak.AtM.Length, 0, 1e6, $"The distance from the origin of {Key}.leaks[{index}].atM");
            foreach (var spreadM in new[] { leak.SpreadM.X, leak.SpreadM.Y })
                Require.InRange(spreadM, 0.01, 1e4, $"{Key}.leaks[{index}].spreadM");
        }
    }
}

/// <summary>The paper's model of a leak: a bell with a standard deviation along each axis.</summary>
internal sealed record HotSpot(Vec2 AtM, Vec2 SpreadM, double Rise = 100)
{
    public double RiseAt(Vec2 pointM) =>
        Rise * Math.Exp(-new Vec2((pointM.X - AtM.X) / SpreadM.X, (pointM.Y - AtM.Y) / SpreadM.Y).LengthSquared / 2);
}
