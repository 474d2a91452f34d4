using System.Globalization;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Programmes.Simulation;

namespace Swarmdeck.Tests;

/// <param name="Credits">Exposures of targets in the ledger.</param>
/// <param name="Mismatches">Targets whose line of the ledger is not what the fibre tables of the finished exposures add up to.</param>
internal sealed record LedgerTally(int Fields, int Credits, int Mismatches);

/// <summary>
/// Kills servers with SIGKILL in the middle of an <c>observe</c> task, and then holds its ledger against its fibre tables.
/// </summary>
internal sealed class LedgerTrial(IReadOnlyList<RunningServer> nodes, int seed)
{
    public static Stream CatalogueOf(IEnumerable<Target> targets) => new MemoryStream(Encoding.UTF8.GetBytes(
        "id,ra,dec,priority\n" + string.Concat(targets.Select(one => $"{one.Id},{one.RaDeg},{one.DecDeg},{one.Priority}\n"))));

    public static async Task<LedgerTally> TallyAsync(SwarmdeckClient client, string programmeId, string taskId)
    {
        var finished = FibreTasks.Observe.ResultOf(await client.GetTaskAsync(taskId)).Fields.Where(field => field.Failure is null).ToList();
        var expected = new List<(string TargetId, double ExposureS)>();
        foreach (var field in finished)
        {
            var table = Rows(await client.GetTaskFileAsync(taskId, $"fibres-{field.EntryId}.csv"));
            expected.AddRange(table.Where(row => row["status"] == "onTarget").Select(row => (row["target_id"], field.ExposureS)));
        }

        var byTarget = expected.ToLookup(one => one.TargetId, one => one.ExposureS);
        var ledger = Rows(await client.ExportProgrammeTargetsAsync(programmeId));
        var mismatches = ledger.Count(row =>
            Number(row["exposures"]) != byTarget[row["target_id"]].Count()
                || Math.Abs(Number(row["exposed_s"]) - byTarget[row["target_id"]].Sum()) > 0.02);
        return new LedgerTally(finished.Count, (int)ledger.Sum(row => Number(row["exposures"])), mismatches);

        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
    }

    public async Task<LedgerTally> RunAsync(int kills)
    {
        await nodes[0].CreateAsync(SmallPlate.Spec("small", timeScale: 60, seed));
        var targets = new GeneratedSurvey(150, -30, 12, 12).Targets(2000, seed);
        var programme = await nodes[0].Client.CreateProgrammeAsync(CatalogueOf(targets), new() { NeededExposures = 2 });
        var task = await nodes[0].Client.SubmitTaskAsync("small", FibreTasks.Observe, new() { ProgrammeId = programme.Id, ExposureS = 20 });
        var random = new Random(seed);
        for (var kill = 0; kill < kills; kill++)
        {
            // Every other kill is aimed at the end of an exposure, a third of a second after its start, when the credit is on its way.
            var victim = await NextExposureAsync(task);
            await Task.Delay(kill % 2 == 0 ? random.Next(200, 420) : random.Next(2000));
            victim.Daemon.Kill();
            await victim.RestartAsync();
        }

        var exposures = (await nodes[0].Client.GetProgrammeAsync(programme.Id)).Exposures;
        await nodes[0].UntilAsync<Programme>($"programmes/{programme.Id}", now => now.Exposures > exposures);
        await nodes[0].Client.CancelTaskAsync(task.Id);
        return await TallyAsync(nodes[0].Client, programme.Id, task.Id);
    }

    private static List<Dictionary<string, string>> Rows(byte[] csv)
    {
        var lines = Encoding.UTF8.GetString(csv).Split("\r\n", StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))
            .ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    /// <summary>Waits for a shutter to open, and gives the node that is in control.</summary>
    private async Task<RunningServer> NextExposureAsync(TaskInfo task)
    {
        await Eventually.Async(DetailAsync, detail => detail.StartsWith("Slewing", StringComparison.Ordinal));
        var system = await nodes[0].UntilAsync<SystemStatus>("system", status => status.Installations is [{ Epoch: not null }]);
        var holder = system.Installations[0].Node == system.AnsweredBy ? nodes[0] : nodes[^1];
        await Eventually.Async(DetailAsync, detail => detail.StartsWith("Exposing", StringComparison.Ordinal));
        return holder;

        async Task<string> DetailAsync()
        {
            try
            {
                return (await nodes[0].Client.GetTaskAsync(task.Id)).Detail ?? "";
            }
            catch (SwarmdeckException)
            {
                // The node that was asked for has just been killed, and none has taken over yet.
                return "";
            }
        }
    }
}
