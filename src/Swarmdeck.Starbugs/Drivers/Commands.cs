using System.ComponentModel.DataAnnotations;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Drivers;

// What the electronics, the spider and the camera obey, beside halt, gridViews, darkFrame, inject and truth.
// Their comments are the manual for adapters.

/// <summary>
/// Takes one camera frame, after the last move has ended, and reads the gauges. It goes on during an exposure, for the vacuum's sake, and
/// must not turn a light on.
/// </summary>
/// <param name="TimeS">The robots' clock, which a simulator follows.</param>
[Command("measure", CommandEffect.Reads)]
internal sealed record Measure(double TimeS) : DriverCommand<Reading>
{
    /// <summary>Several times what the largest plate shows. More would hold up the loop.</summary>
    private const int MostSpots = 100_000;

    public override string? FlawIn(Reading reply) => reply.Spots?.Length > MostSpots ? $"it has more than {MostSpots} spots." : null;
}

internal sealed record Reading : CameraFrame
{
    /// <summary>How far below the air's pressure the bugs are held.</summary>
    public required double VacuumKpa { get; init; }

    /// <summary>Whether the spider has let the bugs onto the plate.</summary>
    public required bool Deployed { get; init; }

    /// <summary>How long a simulated camera took, for the robots' clock. A real one's time passes by itself.</summary>
    [Range(0, 60)]
    public double? FrameS { get; init; }
}

/// <summary>Asks for the laboratory's table of the bugs' metrology fibres, for those that the layout gives none for.</summary>
[Command("asBuilt", CommandEffect.Reads, Optional = true)]
internal sealed record ReadAsBuilt : DriverCommand<AsBuiltTable>
{
    public override string? FlawIn(AsBuiltTable reply) => reply.TripletsMm
        .Select(row => TripletShape.FlawIn(row.Value) is { } flaw ? $"a bug's metrology fibres {flaw}." : null)
        .FirstOrDefault(flaw => flaw is not null);
}

internal sealed record AsBuiltTable
{
    /// <summary>By bug: its three metrology fibres, from its science fibre, along its own axes.</summary>
    public IReadOnlyDictionary<string, Vec2[]> TripletsMm { get; init => field = value ?? field; } = new Dictionary<string, Vec2[]>();
}

/// <summary>Back-lights the metrology fibres of these bugs, and of no others.</summary>
[Command("light", CommandEffect.Sets)]
internal sealed record Light(IReadOnlyList<string> Ids) : DriverCommand<NoReply>
{
    public static Light AllOff { get; } = new([]) { Fiducials = false };

    /// <summary>False turns the fiducials off too, until the next such command.</summary>
    public bool? Fiducials { get; init; }

    public override string Summary() => Fiducials == false ? "all off" : $"{Ids.Count} bugs";
}

/// <summary>Starts at most one tick of motion, which ends by itself.</summary>
/// <param name="Moves">Each is of steps along the bug's x and then its y, or of turning. Negative counts go the other way.</param>
[Command("move", CommandEffect.Moves)]
internal sealed record Move(IReadOnlyList<StepOrder> Moves) : DriverCommand<NoReply>
{
    private string? summary;

    public static Move Of(StarbugLayout layout, IReadOnlyList<BugMove> moves) =>
        new([.. moves.Select(move => StepOrder.Of(layout.Bugs[move.Bug].Id, move))])
        {
            summary = string.Join(", ", moves.CountBy(SortOf).Select(sort => $"{sort.Value} {sort.Key}")),
        };

    public override string? Summary() => summary;

    private static string SortOf(BugMove move)
    {
        if (move.TurnSteps != 0)
            return "turning";
        return move.Drive.IsFast ? "fast" : "precise";
    }
}

/// <summary>A <see cref="BugMove"/> in the electronics' terms.</summary>
internal readonly record struct StepOrder(string Id, double FrequencyHz, double VoltageV, int XSteps, int YSteps, int TurnSteps)
{
    public static StepOrder Of(string id, BugMove move) =>
        new(id, move.Drive.FrequencyHz, move.Drive.VoltageV, move.XSteps, move.YSteps, move.TurnSteps);
}

/// <summary>The spider puts every bug on the plate, at home and untwisted. It is answered when that is done.</summary>
[Command("deploy", CommandEffect.Moves)]
internal sealed record Deploy : DriverCommand<NoReply>;

/// <summary>
/// The spider lifts every bug off the plate, which is what saves them when the vacuum fails. It is answered when that is done.
/// </summary>
[Command("retract", CommandEffect.Rescues)]
internal sealed record Retract : DriverCommand<NoReply>;
