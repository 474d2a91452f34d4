using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Export;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// What single fields and nights both need: finding and projecting a field, moving under the interlock, filing the fibre table.
/// </summary>
internal sealed class FieldDesk(ControlRoom room, IPositioner positioner, LoopWaiter waiter)
{
    public ControlRoom Room => room;

    public IPositioner Positioner => positioner;

    public LoopWaiter Waiter => waiter;

    public async Task<Field> FindAsync(string id, CancellationToken cancellation) =>
        await room.Store.FindFieldAsync(Require.Text(id, 100, "fieldId"), cancellation)
            ?? throw new InputException($"There is no field '{id}'.");

    /// <summary>With no time, a simulated installation projects gnomonically and a real one uses the present.</summary>
    public async Task<PlacedField> PlaceAsync(string id, DateTime? time, double exposureS, CancellationToken cancellation) =>
        PlacedField.Of(await FindAsync(id, cancellation), positioner.Spec, time ?? (room.Simulated ? null : room.Clock.UtcNow), exposureS);

    public void CheckMethod(string? method)
    {
        if (method is not null)
            Spelling.Pick("method", method, positioner.Spec.Methods, name => name);
    }

    public void AttachTable(OpenTask task, string name, FieldResult result, Field? field)
    {
        using MemoryStream csv = new(), fits = new();
        FibreTable.WriteCsv(csv, result);
        FibreTable.WriteFits(fits, result, new FibreTableHeader(room.Spec.Id, field?.Name, field?.RaDeg, field?.DecDeg));
        task.Attach($"{name}.csv", csv.ToArray());
        task.Attach($"{name}.fits", fits.ToArray());
    }
}
