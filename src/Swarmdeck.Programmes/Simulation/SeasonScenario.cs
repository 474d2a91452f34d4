using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Programmes.Simulation;

/// <summary>Many nights of a generated programme, with weather and faults.</summary>
public sealed class SeasonScenario(IReadOnlyList<IFibreKind> kinds) : IScenario
{
    public string Name => "programme-season";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var given = settings is { } json ? StrictJson.Read<SeasonSettings>(json) : new SeasonSettings();
        var strategy = Spelling.Pick("method", method ?? Strategies.Best, [Strategies.HighestTile, Strategies.Best], name => name);
        var presets = kinds.SelectMany(kind => kind.Info.Presets.Select(name => (Kind: kind, Name: name))).ToList();
        var preset = Spelling.Pick("preset", given.Preset ?? presets[0].Name, presets, known => known.Name);
        var spec = new InstallationSpec
        {
            Id = "scenario",
            Kind = preset.Kind.Info.Name,
            Preset = preset.Name,
            Driver = new DriverSpec { Seed = seed },
        };
        await using var season = new Season(preset.Kind, spec, given, progress, cancellation);
        return await season.RunAsync(strategy);
    }
}

/// <summary>The keys of a scenario file.</summary>
internal sealed record SeasonSettings
{
    public string? Preset { get; init; }

    [Range(1, 1000)]
    public int Nights { get; init; } = 60;

    /// <summary>The default is about a quarter more than the default season has fibres for.</summary>
    [Range(100, 1_000_000)]
    public int Targets { get; init; } = 70_000;

    [Range(60, 14_400)]
    public double ExposureS { get; init; } = 3600;

    [Range(0, 0.6)]
    public double BadWeatherShare { get; init; } = 0.3;

    /// <summary>One field in so many is placed by the control loop, on the simulator; with 0, none is.</summary>
    [Range(0, 1_000_000)]
    public int SampleEvery { get; init; } = 80;
}
