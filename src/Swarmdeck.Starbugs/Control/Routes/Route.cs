using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control.Routes;

/// <summary>A plan with the problem that it solves.</summary>
internal sealed record Route(StarbugProblem Problem, Plan Plan, IReadOnlyList<string> Warnings, RouteSource Source = RouteSource.Planned)
    : IFibreRoute
{
    int IFibreRoute.Assigned => Problem.Robots.Count(robot => robot.TargetId is not null);
}

/// <summary>A field's assignment and the paper's three routes, as they are stored.</summary>
/// <param name="Problem">The assignment, from where the bugs were expected to be.</param>
/// <param name="FromHome">Null, like <paramref name="ToHome"/>, if none was found that brings every bug in.</param>
internal sealed record FieldRoutes(StarbugProblem Problem, IReadOnlyList<string> Warnings, Plan FromPrevious, Plan? FromHome, Plan? ToHome);
