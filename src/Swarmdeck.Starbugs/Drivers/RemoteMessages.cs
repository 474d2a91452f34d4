using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Starbugs.Drivers;

// The Starbug commands of the remote-driver protocol, as docs/hardware.md gives them.

internal sealed record LightArgs(IReadOnlyList<string> Ids);

internal sealed record MoveArgs(IReadOnlyList<RemoteMove> Moves);

internal sealed record RemoteMove(string Id, double FrequencyHz, double VoltageV, int XSteps, int YSteps, int TurnSteps);

internal sealed record MeasureArgs(double TimeS);

internal sealed record MeasureResult
{
    public IReadOnlyList<Vec2>? SpotsPx { get; init; }

    public required double VacuumKpa { get; init; }

    public required bool Deployed { get; init; }
}

internal sealed record GridResult
{
    public required IReadOnlyList<GridView> Views { get; init; }
}

internal sealed record InjectArgs(Fault? Fault);
