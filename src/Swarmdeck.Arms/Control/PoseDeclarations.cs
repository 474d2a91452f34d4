using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Arms.Control;

/// <summary>The <c>declarePose</c> task, by which a person says where a silent robot stands.</summary>
internal sealed class PoseDeclarations(ArmArray array)
{
    public void AddTo(TaskHandlers handlers) => handlers.Add(ArmTasks.DeclarePose, new() { Accept = Accept, Work = DeclareAsync });

    private TitledRequest<ArmPoseDeclaration> Accept(ArmPoseDeclaration request)
    {
        if (!SilentRobot(request.RobotId).Arm.Allows(request.AnglesDeg))
            throw new InputException($"anglesDeg {request.AnglesDeg} is outside the ranges of robot {request.RobotId}'s joints.");
        return new($"Declare the pose of robot {request.RobotId}", request);
    }

    private Task<TaskOutcome<ArmPoseDeclaration>> DeclareAsync(OpenTask task, ArmPoseDeclaration request, CancellationToken cancellation)
    {
        SilentRobot(request.RobotId).Pose = request.AnglesDeg;
        array.Save();
        return Task.FromResult(new TaskOutcome<ArmPoseDeclaration>(request, $"The others route around robot {request.RobotId} there"));
    }

    private RobotState SilentRobot(string id)
    {
        var robot = array.Find(id) ?? throw new InputException($"There is no robot '{id}'.");
        if (!robot.Silent)
            throw new ConflictException($"Robot {id} is not silent, so its own encoders say where it is.");
        return robot;
    }
}
