using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>Makes a field of what remains of a programme. The instrument's own assigner gives out its fibres, as for any field.</summary>
internal static class FieldMaker
{
    /// <summary>An assigner gains nothing from a wider choice than this, and only takes longer.</summary>
    private const int MostWantsPerFibre = 12;

    /// <summary>Calibrators of each role, and other sources, are cut to so many, the most wanted or the brightest first.</summary>
    private const int MostCalibrators = 20_000;
    private const int MostBystanders = 50_000;

    /// <exception cref="ConflictException">No target there wants an exposure.</exception>
    public static async Task<Field> MakeAsync(Chooser chooser, Aim aim, int? tile, FieldQuestion question, CancellationToken cancellation)
    {
        var programme = chooser.Remaining.Programme;
        var rules = chooser.Rules;
        var near = await chooser.Remaining.AllNearAsync(aim, FieldRecipe.RadiusDeg(rules), cancellation);
        var wants = chooser.WantsAmong(near, question, await chooser.Remaining.PlannedInAsync(tile, cancellation));
        var seating = new Seating(new Plate(rules), aim);
        wants.Fill(seating);

        // Those that the plate's rules seat are always on offer, or a crowd of better ones in one corner could leave the rest bare.
        var onPlate = wants.All.Where(want => seating.TryProject(want.Place, out _)).Take(MostWantsPerFibre * rules.Capacity);
        var offered = wants.SeatedIn(seating).UnionBy(onPlate, want => want.Entry).ToList();
        if (offered.Count == 0)
            throw new ConflictException($"No target of {programme.Name} in that field wants an exposure.");

        var others = near.Select(one => one.Entry).Except(offered.Select(want => want.Entry)).ToLookup(entry => entry.IsScience);
        var calibrators = others[false].Select(entry => entry.Weighed(programme)).GroupBy(target => target.Role)
            .SelectMany(role => role.OrderByDescending(target => target.Priority).Take(MostCalibrators));
        var bystanders = others[true].Select(entry => entry.Target).OrderBy(target => target.Mag ?? double.PositiveInfinity)
            .Take(MostBystanders)
            .Select(target => new Target(target.Id, target.RaDeg, target.DecDeg) { Mag = target.Mag, Bystander = true });
        var field = FieldRecipe.Of(programme).FieldAt(aim, rules, [.. offered.Select(TargetOf), .. calibrators, .. bystanders]);
        var unlisted = others[true].Count() - MostBystanders;
        return field with
        {
            Id = ProgrammeFieldIds.New(),
            ProgrammeId = programme.Id,
            Tile = tile,
            Warnings =
                unlisted > 0 ? [$"The {unlisted} faintest sources are not listed, so a generated sky position may fall on one."] : [],
        };

        Target TargetOf(Want want) =>
            want.Entry.Weighed(programme, want.Claim * want.Share) with { Subpriority = want.Entry.Target.Subpriority ?? want.Crowd };
    }
}
