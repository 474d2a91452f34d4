using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Simulation;
using Swarmdeck.Programmes.Tiling;
using Swarmdeck.Starbugs;

namespace Swarmdeck.Programmes.Tests;

/// <summary>One programme in memory, and an instrument to observe it: by default the small Starbug plate at Siding Spring.</summary>
internal sealed class Books
{
    public const string Id = "survey";

    /// <summary>Dark at Siding Spring for nine more hours, with no Moon for six, and RA 158° on the meridian.</summary>
    public static readonly DateTime Evening = new(2027, 5, 1, 10, 0, 0, DateTimeKind.Utc);

    private int exposures;

    public Books(Programme programme = null, IFibreKind kind = null, InstallationSpec spec = null)
    {
        Kind = kind ?? new StarbugsKind();
        Spec = spec ?? SmallPlate.Spec();
        Store = new MemoryProgrammes(programme ?? Empty, Room.Add);
        Keeper = new Bookkeeper(Store, TimeProvider.System);
        Planner = new ProgrammePlanner(Store, Kind, Spec, ParallelJobs.Here, TimeProvider.System);
        Room.Written += change =>
        {
            if (change is TaskChanged { Credit: { } credit } changed)
                Store.CreditAsync(changed.Task.Id, credit).GetAwaiter().GetResult();
        };
    }

    public static Programme Empty => new() { Id = Id, Name = "Survey" };

    public IFibreKind Kind { get; }

    public InstallationSpec Spec { get; }

    /// <summary>The installation's own store.</summary>
    public MemoryStore Room { get; } = new();

    public MemoryProgrammes Store { get; }

    public Bookkeeper Keeper { get; }

    public ProgrammePlanner Planner { get; }

    public Programme Programme => Store.Programme;

    public static List<Target> Patch(double raDeg, double decDeg, int count, double sizeDeg = 4, string prefix = "", double priority = 1) =>
        new GeneratedSurvey(raDeg, decDeg, sizeDeg, sizeDeg).Targets(count, seed: count)
            .ConvertAll(target => target with { Id = prefix + target.Id, Priority = priority });

    public static ProgrammeCatalogue Read(string csv, TargetsQuery query = null) =>
        ProgrammeCatalogue.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)), query ?? new TargetsQuery());

    public async Task<Books> WithAsync(IEnumerable<Target> targets, int exposuresEach = 1)
    {
        await Keeper.AddAsync(Id, new ProgrammeCatalogue([.. targets.Select(target => new Entry(target, exposuresEach))]), default);
        return this;
    }

    public async Task<Books> WithAsync(string csv, TargetsQuery query = null)
    {
        await Keeper.AddAsync(Id, Read(csv, query), default);
        return this;
    }

    public Task ExposeAsync(double exposureS, string[] onTarget, params string[] missed) => Store.CreditAsync(
        "night",
        new ExposureCredit(Id, "field", new SkyPlace(0, 0), 180, onTarget, missed) { EntryId = $"{++exposures}", ExposureS = exposureS });

    public Task<Programme> ChangeAsync(params TargetChange[] changes) => Keeper.ChangeAsync(Id, changes, default);

    public Task<ProgrammeTarget> TargetAsync(string id) => new LedgerReader(Store).TargetAsync(Programme, id, default);

    public Task<List<ProgrammeTarget>> LedgerAsync() => new LedgerReader(Store).TargetsAsync(Programme, default).ToListAsync().AsTask();

    public Rehearsal Rehearse()
    {
        var rehearsal = new Rehearsal(Kind, Spec, Room);
        rehearsal.Room.Programmes = Planner;
        return rehearsal;
    }
}
