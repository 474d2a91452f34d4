using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Control;

/// <summary>Accepts, previews and amends <c>survey</c> tasks. It never touches the rover, and may be used from any thread.</summary>
internal sealed class SurveyRequests(ControlRoom room, Worksite site, SurveyArchive archive, Mapper mapper)
{
    private const double DefaultConfidence = 0.99;

    /// <summary>The weights that did best in the paper's trials.</summary>
    private static readonly SurveyWeights DefaultWeights = new() { Mean = 1, Uncertainty = 0, Seam = 1 };

    public static SurveyRequest Amended(TaskInfo task, SurveyAmendment budget)
    {
        var request = SurveyTasks.Survey.RequestOf(task);
        return request with { MaxTimeS = budget.MaxTimeS ?? request.MaxTimeS, MaxSamples = budget.MaxSamples ?? request.MaxSamples };
    }

    public async Task<TitledRequest<SurveyRequest>> AcceptAsync(SurveyRequest given, CancellationToken cancellation)
    {
        var request = await CompletedAsync(given, cancellation);
        return new TitledRequest<SurveyRequest>(request.Name ?? $"Survey ({request.Method})", request);
    }

    /// <summary>The first leg, and what is out of reach.</summary>
    public async Task<SurveyResult> PreviewAsync(SurveyRequest given, CancellationToken cancellation)
    {
        var request = await CompletedAsync(given, cancellation);
        var blocked = request.RetryBlocked ? [] : await archive.BlockagesAsync(cancellation);
        return await room.Jobs.RunHereAsync(_ => FirstLeg(request, blocked), cancellation);
    }

    /// <summary>Checks a request, and fills in the defaults of its method.</summary>
    private async Task<SurveyRequest> CompletedAsync(SurveyRequest request, CancellationToken cancellation)
    {
        await mapper.EarlierAsync(request.CompareWith, cancellation);

        var method = request.Method ?? SurveyMethods.Best;
        var isUcb = method == SurveyMethods.Ucb;
        var isBest = method == SurveyMethods.Best;
        if ((request.Weights is not null && !isUcb) || (request.Confidence is not null && !isBest))
            throw new InputException($"weights are for the method ucb and confidence is for best, but the method is {method}.");

        return request with
        {
            Method = method,
            Weights = isUcb ? request.Weights ?? DefaultWeights : null,
            Confidence = isBest ? request.Confidence ?? DefaultConfidence : null,
            MaxSamples = request.MaxSamples ?? SurveyRequest.MostSamples,
        };
    }

    private SurveyResult FirstLeg(SurveyRequest request, IReadOnlyList<Segment> blocked)
    {
        var planner = SurveyPlanners.For(request, site, new RunningFit(site.Settings), mapper.Prior, room.Spec.Driver.Seed);
        var atEntry = new Knowledge(Readings: [], TetherM: [site.Place.EntryM], blocked);
        var leg = planner.Next(atEntry) ?? new Leg([], []);
        return new SurveyResult
        {
            Method = request.Method,
            Warnings = Worksites.Unreached(site, blocked),
            Scene = mapper.MapArea.Scene with { RouteM = leg.TetherM, NextM = [.. leg.Stops.Select(stop => leg.TetherM[stop])] },
        };
    }
}
