using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Whether a robot can get to a node at all, however the others make way. On a single lane, one cannot get past another. Every move can
/// be taken back, so an answer holds for as long as the roadmap and the robots are the same. It is for one thread at a time.
/// </summary>
internal sealed class Reach(Roadmap map)
{
    private readonly Dictionary<(string RobotId, int Node), bool> answers = [];

    public Roadmap Map => map;

    /// <summary>Whether some robot has been found unable to get somewhere.</summary>
    public bool IsTight { get; private set; }

    /// <param name="crowd">Every robot on the site, the node at which it stands, and the steps that it may make.</param>
    public bool Has(string robotId, int node, List<(string Id, int Node, TrafficGraph Graph)> crowd, CancellationToken cancellation)
    {
        if (answers.TryGetValue((robotId, node), out var reaches))
            return reaches;

        int[] nodes = [.. crowd.Select(robot => robot.Node)];
        var index = crowd.FindIndex(robot => robot.Id == robotId);
        var travellers = crowd.ConvertAll(robot => new Traveller(robot.Node, Traveller.Anywhere) { Graph = robot.Graph });
        reaches = ShuntingSearch.Find(new TrafficProblem(map.Graph, travellers), nodes, index, node, effort: 1, cancellation) is not null;
        answers.Add((robotId, node), reaches);
        IsTight |= !reaches;
        return reaches;
    }

    /// <summary>A search may have given up too soon, and may do better from where the robots are now.</summary>
    public void ForgetFailures()
    {
        foreach (var (key, _) in answers.Where(answer => !answer.Value))
            answers.Remove(key);
    }
}
