using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Nights;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The tasks that every fibre kind has, done with that kind's positioner.</summary>
public sealed class FieldTasks(ControlRoom room, IPositioner positioner, LoopWaiter waiter) : ISerialWorker
{
    private const string Configure = "configureField";
    private const string Tweak = "tweak";
    private const string Park = "park";
    private const string Prepare = "prepareRoutes";
    private const string Night = "night";

    private readonly FieldDesk desk = new(room, positioner, waiter);

    public static IReadOnlyList<string> Types { get; } = [Configure, Tweak, Park, Prepare, Night];

    /// <exception cref="InputException">There is no such field.</exception>
    public Task<Field> FindAsync(string id, CancellationToken cancellation) => desk.FindAsync(id, cancellation);

    /// <inheritdoc cref="IController.AcceptAsync"/>
    public async Task<AcceptedTask> AcceptAsync(TaskRequest request, CancellationToken cancellation)
    {
        switch (request.Type)
        {
            case Configure:
                var configure = Checked(request.Read<ConfigureRequest>());
                return Accepted($"Configure {(await desk.FindAsync(configure.FieldId, cancellation)).Name}", configure);
            case Tweak:
                var tweak = request.Read<TweakRequest>();
                FieldLimits.CheckTime(tweak.Time, "time");
                FieldLimits.CheckExposure(tweak.ExposureS, "exposureS");
                return Accepted("Re-centre the fibres", tweak);
            case Park:
                desk.CheckMethod(request.Read<ParkRequest>().Method);
                return Accepted("Park at home", request.Read<ParkRequest>());
            case Prepare:
                var prepare = request.Read<PrepareRequest>();
                Require.InRange(prepare.FieldIds.Count, 1, FieldLimits.MostFields, "The number of fieldIds");
                FieldLimits.CheckTime(prepare.Time, "time");
                desk.CheckMethod(prepare.Method);
                foreach (var id in prepare.FieldIds.Distinct())
                    await desk.FindAsync(id, cancellation);
                return Accepted($"Prepare routes for {Fields(prepare.FieldIds.Count)}", prepare);
            default:
                var night = await new NightEditor(desk).AcceptAsync(request.Read<NightSchedule>(), cancellation);
                return Accepted($"Night of {Fields(night.Fields.Count)}", night);
        }
    }

    /// <inheritdoc cref="IController.PreviewAsync"/>
    public async Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation)
    {
        if (request.Type == Night)
        {
            var night = await new NightEditor(desk).AcceptAsync(request.Read<NightSchedule>(), cancellation);
            return WireJson.ToElement(await NightEstimate.MakeAsync(desk, night, cancellation));
        }

        var configure = request.Type == Configure
            ? Checked(request.Read<ConfigureRequest>())
            : throw new InputException($"Only a {Configure} or a {Night} task has a dry run.");
        var field = await desk.PlaceAsync(configure.FieldId, configure.Time, configure.ExposureS ?? 0, cancellation);
        return WireJson.ToElement(await positioner.PreviewAsync(field, configure.Method, cancellation));
    }

    /// <inheritdoc cref="IController.AmendAsync"/>
    public async Task<JsonElement> AmendAsync(TaskInfo task, JsonElement amendment, CancellationToken cancellation) => task.Type == Night
        ? WireJson.ToElement(await new NightEditor(desk).AmendAsync(task, StrictJson.Read<NightAmendment>(amendment), cancellation))
        : throw new InputException($"Only a {Night} task can be amended. Cancel this one and submit another.");

    public Task IdleAsync(Task wake, CancellationToken cancellation) => waiter.IdleAsync(wake, cancellation);

    public Task HaltAsync() => positioner.HaltAsync();

    public Task WorkAsync(OpenTask task, CancellationToken cancellation) => task.Info.Type switch
    {
        Night => new NightRun(desk, task).RunAsync(cancellation),
        Prepare => PrepareAsync(task, task.Info.Parameters.As<PrepareRequest>(), cancellation),
        _ => MoveAsync(task, cancellation),
    };

    private static AcceptedTask Accepted<T>(string title, T parameters) => new(title, WireJson.ToElement(parameters));

    private static string Fields(int count) => count == 1 ? "1 field" : $"{count} fields";

    private ConfigureRequest Checked(ConfigureRequest request)
    {
        FieldLimits.CheckTime(request.Time, "time");
        FieldLimits.CheckExposure(request.ExposureS, "exposureS");
        desk.CheckMethod(request.Method);
        return request;
    }

    private async Task MoveAsync(OpenTask task, CancellationToken cancellation)
    {
        var parameters = task.Info.Parameters;
        var report = new MoveReport(task);
        PlacedField? field = null;
        FieldResult result;
        using (await waiter.BeginMotionAsync(task, cancellation))
        {
            report.Planning();
            if (task.Info.Type == Park)
            {
                result = await positioner.ParkAsync(parameters.As<ParkRequest>().Method, report, cancellation);
            }
            else if (task.Info.Type == Tweak)
            {
                var (time, exposureS) = parameters.As<TweakRequest>();
                var id = positioner.FieldId ?? throw new TaskFailedException("No field is configured, so there is nothing to re-centre.");
                field = await waiter.DuringAsync(token => desk.PlaceAsync(id, time, exposureS ?? 0, token), cancellation);
                result = await positioner.TweakAsync(field, report, cancellation);
            }
            else
            {
                var request = parameters.As<ConfigureRequest>();
                var exposureS = request.ExposureS ?? 0;
                field = await waiter.DuringAsync(token => desk.PlaceAsync(request.FieldId, request.Time, exposureS, token), cancellation);
                result = await positioner.ConfigureAsync(field, request.Method, report, cancellation);
            }
        }

        desk.AttachTable(task, "fibres", result, field?.Field);
        var outcome = field is null ? "Parked" : $"{result.OnTarget} of {result.Assigned} on target";
        task.Succeed(result, $"{outcome} in {result.DurationS:0} s");
    }

    private async Task PrepareAsync(OpenTask task, PrepareRequest request, CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, "Planning three routes for each field");
        var estimates = await waiter.DuringAsync(async token =>
        {
            var fields = new List<PlacedField>();
            foreach (var id in request.FieldIds)
                fields.Add(await desk.PlaceAsync(id, request.Time, 0, token));

            var made = new List<FieldEstimate>();
            await foreach (var estimate in positioner.PrepareAsync(fields, request.Method, keep: true, token))
            {
                token.ThrowIfCancellationRequested();
                made.Add(estimate);
                task.Report(TaskState.Planning, "Planning three routes for each field", (double)made.Count / fields.Count);
            }

            return made;
        }, cancellation);
        task.Succeed(new { fields = estimates }, $"Routes stored for {Fields(estimates.Count)}");
    }
}
