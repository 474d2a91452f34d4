using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Tests.Planning;

/// <param name="Bound">The longest straight walk at full speed, in seconds.</param>
internal sealed record Ruling(IReadOnlyList<string> Faults, int Arrived, double Makespan, double Bound);

/// <summary>The case generator and the referee, which share no code with the product. They need Node.js.</summary>
internal sealed class ReferenceTools(string folder)
{
    private const string JudgeEach = """
        const [, referee, problem, ...plans] = process.argv;
        console.log(JSON.stringify(plans.map(plan => require(referee).judge(problem, plan))));
        """;

    public async Task<StarbugProblem> MakeCaseAsync(int seed, int bugs) =>
        await NodeAsync<StarbugProblem>(Path.Combine(folder, "make-case.js"), "starbugs", $"{seed}", $"{bugs}");

    public async Task<Ruling[]> JudgeAsync(StarbugProblem problem, params Plan[] plans)
    {
        using var scratch = new Swarmdeck.Tests.ScratchFolder();
        var files = plans.Select((plan, index) => scratch.Write($"plan-{index}.json", JsonSerializer.Serialize(plan, WireJson.Options)));
        var problemFile = scratch.Write("problem.json", JsonSerializer.Serialize(problem, WireJson.Options));
        return await NodeAsync<Ruling[]>(["-e", JudgeEach, Path.GetFullPath(Path.Combine(folder, "referee.js")), problemFile, .. files]);
    }

    private static async Task<T> NodeAsync<T>(params string[] arguments)
    {
        var result = await Swarmdeck.Tests.Shell.RunAsync("node", arguments);
        return result.ExitCode == 0
            ? JsonSerializer.Deserialize<T>(result.Output, WireJson.Options)
            : throw new InvalidOperationException(result.Errors);
    }
}
