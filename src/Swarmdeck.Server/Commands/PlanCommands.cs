using System.CommandLine;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Server.Commands;

/// <summary><c>plan</c> and <c>verify</c>, for every kind's problem files.</summary>
internal static class PlanCommands
{
    private const int MostNamed = 10;

    private static readonly Argument<string> Problem = new("PROBLEM") { Description = "A problem file." };
    private static readonly Argument<string> PlanFile = new("PLAN") { Description = "A plan for it, ours or anyone's." };
    private static readonly Option<double?> TimeLimit =
        new("--time-limit") { Description = "Improve the plan for this long; 0 takes the first.", HelpName = "S" };
    private static readonly Option<int?> Robots =
        new("--robots") { Description = "Take the first N rows of a .scen file.", HelpName = "N" };

    public static Command CreatePlan()
    {
        var command =
            new Command("plan", "Writes a verified plan.") { Problem, Terminal.Method, Terminal.Seed, TimeLimit, Robots, Terminal.Out };
        command.SetAction(Plan);
        return command;
    }

    public static Command CreateVerify()
    {
        var command = new Command("verify", "Says whether a plan is safe and complete.") { Problem, PlanFile, Robots, Terminal.Out };
        command.SetAction(Verify);
        return command;
    }

    private static int Plan(ParseResult parsed)
    {
        var limit = parsed.GetValue(TimeLimit) is { } seconds
            ? TimeSpan.FromSeconds(Require.InRange(seconds, 0, 86_400, "--time-limit"))
            : (TimeSpan?)null;
        var problem = Read(parsed);
        var plan = problem.Solve(parsed.GetValue(Terminal.Method), new PlanningBudget(parsed.GetValue(Terminal.Seed), limit));
        var verdict = problem.Verify(plan);
        if (verdict.Safe)
            Terminal.WriteJson(parsed, plan);
        return Conclude(verdict, verdict.Safe ? "The plan" : "Nothing was written: the plan");
    }

    private static int Verify(ParseResult parsed)
    {
        var problem = Read(parsed);
        var path = parsed.GetRequiredValue(PlanFile);
        var plan = Terminal.ReadJson(path);
        var verdict = Terminal.In(path, () => problem.Verify(plan));
        Terminal.WriteJson(parsed, verdict, indented: true);
        return Conclude(verdict, "The plan");
    }

    /// <summary>A JSON problem names its kind; a text problem is known by the ending of its name.</summary>
    private static IProblem Read(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(Problem);
        var text = Terminal.ReadText(path);
        var formats = KnownKinds.All.SelectMany(kind => kind.ProblemFormats).ToList();
        var robots = parsed.GetValue(Robots) is { } count ? (int?)Require.InRange(count, 1, 1e6, "--robots") : null;
        var byName = formats.Find(format => format.Name[0] == '.' && path.EndsWith(format.Name, StringComparison.OrdinalIgnoreCase));
        if (byName is not null && !text.AsSpan().TrimStart().StartsWith('{'))
            return Terminal.In(path, () => byName.Read(new ProblemFile(path, text, null, robots)));

        var json = StrictJson.Parse(text, path);
        if (robots is not null)
            throw new InputException($"{path}: --robots applies only to a .scen file.");
        return Terminal.In(path, () => FormatOf(json, formats).Read(new ProblemFile(path, text, json, null)));
    }

    private static IProblemFormat FormatOf(JsonElement problem, List<IProblemFormat> formats)
    {
        if (!StrictJson.Read<Dictionary<string, JsonElement>>(problem).TryGetValue("kind", out var given))
            throw new InputException("kind is missing, so this is no problem file.");

        var jsonFormats = formats.Where(format => format.Name[0] != '.');
        return Spelling.Pick("kind", StrictJson.Read<string>(given, "kind"), jsonFormats, format => format.Name);
    }

    private static int Conclude(Verdict verdict, string subject)
    {
        foreach (var fault in verdict.Faults.Take(MostNamed))
            Terminal.Say(fault);
        var left = string.Join(", ", verdict.NotArrived.Take(MostNamed)) + (verdict.NotArrived.Count > MostNamed ? ", …" : "");
        Terminal.Say(verdict switch
        {
            { Safe: false } => $"{subject} is not safe.",
            { Complete: false } => $"{subject} is safe, but {verdict.NotArrived.Count} do not arrive: {left}.",
            _ => $"{subject} is safe and complete, and takes {verdict.MakespanS:0.##} s.",
        });
        return verdict is { Safe: true, Complete: true } ? CommandLine.Success : CommandLine.Shortfall;
    }
}
