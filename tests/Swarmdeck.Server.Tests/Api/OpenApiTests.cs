using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.OpenApi;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests.Api;

public class OpenApiTests(SharedServer shared)
{
    private readonly JsonNode document = ApiDocument.Committed();

    /// <summary>With SWARMDECK_UPDATE_OPENAPI set, this writes the document afresh.</summary>
    [Fact]
    public async Task TheCommittedDocumentIsUpToDate()
    {
        var served = await (await shared.GetAsync()).Http.GetStringAsync("/openapi/v1.json") + "\n";
        if (Environment.GetEnvironmentVariable("SWARMDECK_UPDATE_OPENAPI") is not null)
            File.WriteAllText(ApiDocument.FilePath, served);
        Assert.Equal(File.ReadAllText(ApiDocument.FilePath), served);
    }

    [Fact]
    public void ItIsValidAndEveryOperationHasANameItsPathsParametersAnAnswerAndErrors()
    {
        var read = OpenApiDocument.Parse(File.ReadAllText(ApiDocument.FilePath));
        Assert.Empty(read.Diagnostic.Errors);

        var operations = ApiDocument.Operations(document).ToList();
        Assert.Distinct(operations.Select(operation => (string)operation.Node["operationId"]));
        Assert.Distinct(document["paths"].AsObject().Select(path => Regex.Replace(path.Key, @"\{\w+\}", "{}")));
        Assert.All(operations, operation =>
        {
            var inPath = (operation.Node["parameters"]?.AsArray() ?? []).Where(parameter => (string)parameter["in"] == "path");
            var statuses = operation.Node["responses"].AsObject().Select(answer => answer.Key[0]).ToList();
            Assert.NotNull(operation.Node["operationId"]);
            Assert.Equal(operation.Path.Count(letter => letter == '{'), inPath.Count());
            Assert.True(statuses.Min() < '3' && statuses.Contains('4'));
        });
    }

    [Fact]
    public async Task TheOperationsThatAskForNoTokenAreJustThoseThatAnswerWithoutOne()
    {
        using var stranger = new HttpClient { BaseAddress = (await shared.GetAsync()).Address };
        foreach (var (method, path, operation) in ApiDocument.Operations(document))
        {
            var answer = await stranger.SendAsync(new HttpRequestMessage(new HttpMethod(method), Regex.Replace(path, "[{}]", "")));
            Assert.Equal((path, operation["security"] is null), (path, (int)answer.StatusCode == 401));
            Assert.NotNull(operation["responses"][$"{(int)answer.StatusCode}"]);
        }
    }

    [Fact]
    public void TheDotNetClientHasAMethodForEveryOperationThatAProgramCalls()
    {
        string[] forOthers = ["checkLiveness", "checkReadiness", "connectAdapter"];
        var operations = ApiDocument.Operations(document).Select(operation => (string)operation.Node["operationId"]).Except(forOthers);
        var methods = typeof(SwarmdeckClient).GetMethods().Select(method => method.Name).Distinct()
            .Where(name => name.EndsWith("Async", StringComparison.Ordinal));
        Assert.Equal(operations.Select(name => $"{char.ToUpperInvariant(name[0])}{name[1..]}Async").Order(), methods.Order());
    }

    [Fact, Slow]
    public async Task ASchedulerOnAGeneratedTypeScriptClientPassesTheTypeCheckAndObservesAField()
    {
        var (server, id) = await shared.WithSmallPlateAsync(timeScale: 1000);
        var folder = await Npm.InstallAsync(
            "typescript", "openapi-typescript@7.13.0", "openapi-fetch@0.17.0", "typescript@5.9.3", "@types/node@20.19.25");
        File.WriteAllText(Path.Combine(folder, "openapi.json"), await server.Http.GetStringAsync("/openapi/v1.json"));
        File.WriteAllText(Path.Combine(folder, "field.csv"), SmallPlate.Catalogue(1));
        File.Copy(Path.Combine(Checkout.Root, "examples", "scheduler.mts"), Path.Combine(folder, "scheduler.mts"), overwrite: true);
        File.Copy(Path.Combine(Checkout.Root, "tests", "Swarmdeck.Server.Tests", "Api", "mistakes.mts"),
            Path.Combine(folder, "mistakes.mts"), overwrite: true);

        async Task<string> NodeAsync(params string[] arguments)
        {
            var start = new ProcessStartInfo(Needs.Program("node"), arguments) { WorkingDirectory = folder };
            start.Environment["SWARMDECK_TOKEN"] = server.Token;
            var run = await Shell.RunAsync(start);
            Assert.True(run.ExitCode == 0, run.Output + run.Errors);
            return run.Output;
        }

        await NodeAsync("node_modules/openapi-typescript/bin/cli.js", "openapi.json", "--output", "swarmdeck.d.mts");
        await NodeAsync(
            "node_modules/typescript/bin/tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "scheduler.mts", "mistakes.mts");
        var output = await NodeAsync("scheduler.mjs", $"{server.Address}", id, "field.csv", $"{SmallPlate.RaDeg}", $"{SmallPlate.DecDeg}");

        Assert.Matches(@"(\d\d) of \1 fibres are on target", output);
        Assert.Contains("The night observed 1 field", output);
    }
}
