using Swarmdeck.Contracts;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Planning;

/// <summary>The planner of each method.</summary>
internal static class SurveyPlanners
{
    /// <summary>The default is last.</summary>
    public static IReadOnlyList<string> Methods { get; } = [SurveyMethods.Exhaustive, SurveyMethods.Ucb, SurveyMethods.Best];

    /// <param name="request">With the defaults of its method filled in.</param>
    public static ISurveyPlanner For(SurveyRequest request, Worksite site, RunningFit fit, LeakPrior prior, int seed) =>
        request.Method switch
        {
            SurveyMethods.Exhaustive => new RasterPlanner(site),
            SurveyMethods.Ucb => new UcbPlanner(site, request.Weights!, fit, seed),
            _ => new LookaheadPlanner(site, prior, request.Confidence!.Value, seed),
        };
}
