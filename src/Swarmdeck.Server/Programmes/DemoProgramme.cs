using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Simulation;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Programmes;

/// <summary>The demo's generated programme, which takes the place of every other night that a fibre kind's demo has.</summary>
internal sealed class DemoProgramme(ProgrammeRegistry registry)
{
    // About a dozen of the demo's short nights' worth, on a part of the sky that is overhead in them.
    private const int Targets = 7000;
    private const double WidthDeg = 30;
    private const double HeightDeg = 16;

    /// <summary>The first round is the programme's, so that a newcomer sees it at work.</summary>
    public async Task<DemoWork> InPlaceOfAsync(IKind kind, DemoWork work, int round, CancellationToken cancellation)
    {
        if (round % 2 == 1 || kind is not IFibreKind fibres || NightOf(work) is not { StartTime: { } dusk } night)
            return work;

        var id = $"{kind.DemoInstallation.Id}-survey";
        var programme = await registry.FindAsync(id, cancellation);
        if (programme is { Finished: true })
            await registry.RemoveAsync(id);
        if (programme is null or { Finished: true })
            await GenerateAsync(id, fibres.Describe(kind.DemoInstallation).Spec, dusk, cancellation);

        var observe = new ObserveRequest
        {
            ProgrammeId = id,
            ExposureS = night.Fields[0].ExposureS,
            MaxFields = night.Fields.Count,
            StartTime = dusk,
        };
        return work with { Tasks = [FibreTasks.Observe.Body(observe)], Fields = [] };
    }

    private static NightSchedule? NightOf(DemoWork work) =>
        work.Tasks is [var only] && only.GetProperty("type").ValueEquals(FibreTasks.Night.Name) ? only.As<NightSchedule>() : null;

    private Task<Programme> GenerateAsync(string id, FocalPlaneSpec plane, DateTime dusk, CancellationToken cancellation)
    {
        var (raDeg, decDeg) = new SunAndMoon(dusk, plane.Telescope.Site).Zenith;
        var targets = new GeneratedSurvey(raDeg, decDeg, WidthDeg, HeightDeg).Targets(Targets, seed: 1);
        var catalogue = new ProgrammeCatalogue(targets.ConvertAll(target => new Entry(target)));
        return registry.AddAsync(new Programme { Id = id, Name = "Generated galaxy survey" }, catalogue, cancellation);
    }
}
