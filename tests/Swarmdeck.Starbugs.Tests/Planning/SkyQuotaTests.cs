using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Starbugs.Tests.Planning;

public class SkyQuotaTests
{
    [Fact]
    public void ShapleyGetsTaipansSkyFromItsGalaxiesAloneSpreadOverPlateAndSlit()
    {
        // The slit runs in an order that has nothing to do with places on the plate.
        var homes = File.ReadAllLines(Checkout.Shared("data/sky/layout/homes-159.csv"));
        var layout = string.Join('\n', homes.Select((line, row) => $"{line},{(row == 0 ? "slit" : 61 * row % 159)}"));
        var taipan = new StarbugInstrument(new InstallationSpec { Id = "taipan", Kind = "starbugs", Layout = layout });
        using var galaxies = File.OpenRead(Checkout.Shared("data/sky/targets/shapley-6deg.csv"));
        var quotas = new FibreQuotas { Guide = 9, Standard = 10, Sky = 20 };
        var shapley = new Field { Id = "f", Name = "f", RaDeg = 202, DecDeg = -31.5, Quotas = quotas };
        var field = PlacedField.Of(shapley with { Targets = CatalogueReader.Read(galaxies, new()).Targets }, taipan.Spec, null);

        var fibres = taipan.Assign(field, new PlanningBudget()).Fibres.Where(fibre => fibre.TargetId is not null).ToList();

        var targets = field.TargetsById();
        var sky = fibres.FindAll(fibre => targets[fibre.TargetId].Target.Role == TargetRole.Sky);
        var slits = sky.Select(fibre => taipan.Spec.Slits[fibre.RobotId]).Append(-1).Append(159).Order().ToList();
        var galaxiesMm = field.Targets.Where(target => !target.IsGenerated).Select(target => target.PositionMm);
        Assert.Equal((20, 150), (sky.Count, fibres.Count));
        Assert.InRange(slits.Zip(slits.Skip(1), (slit, next) => next - slit).Max(), 1, 2 * 159 / 20 + 2);
        Assert.InRange(fibres.Max(fibre => sky.Min(one => one.FibreMm.DistanceTo(fibre.FibreMm))), 0, 75);
        Assert.InRange(67.2 * sky.Min(fibre => galaxiesMm.Min(fibre.FibreMm.DistanceTo)), 30, 3600);
    }
}
