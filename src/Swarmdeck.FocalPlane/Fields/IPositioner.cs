using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// What a fibre kind does for the tasks that both share. The methods that move run on the control loop, with the robots claimed for
/// motion; <see cref="PreviewAsync"/> and <see cref="PrepareAsync"/> may be called from any thread, and move nothing.
/// </summary>
public interface IPositioner
{
    FocalPlaneSpec Spec { get; }

    /// <summary>The field that the robots were last sent to.</summary>
    string? FieldId { get; }

    /// <summary>Whether a robot that was on its target is now known not to be. It is asked on the control loop, between looks.</summary>
    /// <param name="robot">Its place in the layout.</param>
    bool HasLeftTarget(int robot);

    /// <summary>Stops all motion, and doubts what it knew.</summary>
    Task HaltAsync();

    /// <summary>Assigns, routes and places the fibres.</summary>
    Task<FieldResult> ConfigureAsync(PlacedField field, string? method, MoveReport report, CancellationToken cancellation);

    /// <summary>Keeps each fibre's target, and follows it to its new place.</summary>
    Task<FieldResult> TweakAsync(PlacedField field, MoveReport report, CancellationToken cancellation);

    Task<FieldResult> ParkAsync(string? method, MoveReport report, CancellationToken cancellation);

    Task<FieldPreview> PreviewAsync(PlacedField field, string? method, CancellationToken cancellation);

    /// <summary>Plans the fields one after another, from where the robots are at this call.</summary>
    /// <param name="keep">Whether to store the routes for <see cref="ConfigureAsync"/> to use, or only to estimate.</param>
    IAsyncEnumerable<FieldEstimate> PrepareAsync(
        IAsyncEnumerable<PlacedField> fields, string? method, bool keep, CancellationToken cancellation);
}
