using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Server.Commands;

/// <summary>The flags that describe a fibre instrument with no installation.</summary>
internal static class InstrumentFlags
{
    public static Option<string?> Settings { get; } =
        new("--settings") { Description = "An installation's settings, as JSON.", HelpName = "FILE" };

    public static IEnumerable<(IFibreKind Kind, string Name)> Presets =>
        KnownKinds.All.OfType<IFibreKind>().SelectMany(kind => kind.Info.Presets.Select(name => (kind, name)));

    /// <param name="layout">The path of a table that replaces the preset's robots.</param>
    public static IInstrument Describe(ParseResult parsed, string presetName, string? layout = null) =>
        Read(parsed, presetName, layout).Instrument;

    /// <inheritdoc cref="Describe"/>
    public static (IFibreKind Kind, InstallationSpec Spec, IInstrument Instrument) Read(
        ParseResult parsed, string presetName, string? layout)
    {
        var preset = Spelling.Pick("preset", presetName, Presets, known => known.Name);
        var spec = new InstallationSpec
        {
            Id = "assign",
            Kind = preset.Kind.Info.Name,
            Preset = preset.Name,
            Layout = layout is null ? null : Terminal.ReadText(layout),
            Settings = parsed.GetValue(Settings) is { } settings ? Terminal.ReadJson(settings) : null,
        };
        return (preset.Kind, spec, Terminal.In(layout ?? parsed.GetValue(Settings) ?? preset.Name, () => preset.Kind.Describe(spec)));
    }
}
