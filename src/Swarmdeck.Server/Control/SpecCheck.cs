using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Server.Control;

/// <summary>Checks what every kind's spec has.</summary>
internal static partial class SpecCheck
{
    public static IKind KindOf(InstallationSpec spec, IReadOnlyList<IKind>? kinds = null)
    {
        Blame.On("id", () => CheckId(spec.Id));
        Blame.On("name", () => Require.Text(spec.Name ?? spec.Id, 100, "name"));
        var kind = Spelling.Pick("kind", spec.Kind, kinds ?? KnownKinds.All, known => known.Info.Name);
        Blame.On(Blame.Driver, () => CheckDriver(spec.Driver, kind));
        return kind;
    }

    private static void CheckId(string id)
    {
        if (!IdPattern().IsMatch(id))
            throw new InputException("id must be 1 to 64 letters, digits, '-' and '_'.");
    }

    private static void CheckDriver(DriverSpec driver, IKind kind)
    {
        Spelling.Pick("driver type", driver.Type, kind.Info.Drivers, name => name);
        DeclaredLimits.Check(driver, "driver");
        if (driver.Profile is not null && driver.Type is not (DriverSpec.Simulator or DriverSpec.Remote))
            throw new InputException($"driver.profile is for a simulator or an emulator, and the {driver.Type} driver is neither.");
        Require.InRange(driver.TimeScale, 0.01, 10_000, "driver.timeScale");
        if (driver.Type is not (DriverSpec.Simulator or DriverSpec.Remote) && driver.TimeScale != 1)
            throw new InputException("driver.timeScale must be 1 for real robots.");
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex IdPattern();
}
