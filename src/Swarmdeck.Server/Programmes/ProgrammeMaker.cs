using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Programmes;

/// <summary>Makes a programme of a catalogue, or adds one to it, as an upload's query asks.</summary>
internal sealed class ProgrammeMaker(
    ProgrammeRegistry registry, Bookkeeper bookkeeper, InstallationStore installations, ServerSettings settings)
{
    /// <summary>The keys of a field's query that are about all of a programme, and so are settled when it is made.</summary>
    private static readonly string[] WholeProgramme =
        [.. NamedOptions.Of(typeof(FieldQuery)).Select(option => option.Key).Except(KeysOf<CatalogueQuery>()), "positionAngleDeg"];

    /// <param name="warnings">About the query itself.</param>
    public async Task<Programme> CreateAsync(
        string id, Stream file, ProgrammeQuery query, IReadOnlyList<string> warnings, CancellationToken cancellation)
    {
        var magLimits = FieldReader.MagLimitsOf(query);
        var limits = new ObservingLimits { MinAltitudeDeg = query.MinAltitudeDeg, MinMoonSeparationDeg = query.MinMoonSeparationDeg };
        limits = limits with { MaxSunAltitudeDeg = query.MaxSunAltitudeDeg ?? limits.MaxSunAltitudeDeg };
        var catalogue = ProgrammeCatalogue.Read(file, query);
        if (!catalogue.Entries.Any(entry => entry.Target.Role == TargetRole.Science))
            throw new InputException("The file has calibrators only, and a programme needs science targets.") { Option = "roleColumn" };

        var empty = new Programme
        {
            Id = id,
            Name = string.IsNullOrWhiteSpace(query.Name) ? $"{catalogue.Entries.Count:N0} targets" : query.Name,
            Limits = limits,
            Reach = await ProvisionalReachAsync(limits, cancellation),
            Quotas = FieldReader.QuotasOf(query),
            MagLimits = magLimits,
            PositionAngleDeg = query.PositionAngleDeg,
            CoverageDeg = query.CoverageDeg,
            LastRank = catalogue.LastRank,
        };
        return await registry.AddAsync(empty, catalogue with { Warnings = [.. warnings, .. catalogue.Warnings] }, cancellation);
    }

    /// <inheritdoc cref="CreateAsync"/>
    public async Task<Programme> AddAsync(
        string id, Stream file, TargetsQuery query, IReadOnlyList<string> warnings, CancellationToken cancellation)
    {
        var programme = await registry.GetAsync(id, cancellation);
        var order = programme.LastRank is null ? "higherFirst" : "lowerFirst";
        if ((query.PriorityOrder ?? order) != order)
            throw new InputException($"The programme's priorities are {order}, and so must those be that are added to it.");

        var catalogue = ProgrammeCatalogue.Read(file, query with { PriorityOrder = order });
        var ignored = NamedOptions.Of(typeof(TargetsQuery))
            .Where(option => WholeProgramme.Contains(option.Key) && option.Property.GetValue(query) is not null)
            .Select(option => $"{option.Key} is settled when a programme is made, and has no effect here.");
        return await bookkeeper.AddAsync(id, catalogue with { Warnings = [.. warnings, .. ignored, .. catalogue.Warnings] }, cancellation);
    }

    private static IEnumerable<string> KeysOf<T>() => NamedOptions.Of(typeof(T)).Select(option => option.Key);

    /// <summary>What any fibre instrument here could observe; null if there is none.</summary>
    private async Task<SiteReach?> ProvisionalReachAsync(ObservingLimits limits, CancellationToken cancellation)
    {
        SiteReach? reach = null;
        foreach (var id in await installations.IdsAsync(cancellation))
        {
            try
            {
                var spec = await installations.SpecAsync(id, cancellation);
                if (settings.Kinds.FirstOrDefault(kind => kind.Info.Name == spec.Kind) is not IFibreKind kind)
                    continue;
                var own = Obstacles.ReachOf(kind.Describe(spec).Spec, limits);
                reach = Obstacles.Either(reach ?? own, own) with { Provisional = true };
            }
            catch (InputException)
            {
                // It has just been deleted, or cannot start; either way it observes nothing.
            }
        }

        return reach;
    }
}
