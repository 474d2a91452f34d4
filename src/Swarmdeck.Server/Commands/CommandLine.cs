using System.CommandLine;
using System.CommandLine.Help;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Commands;

/// <summary>The <c>swarmdeck</c> tool.</summary>
internal static class CommandLine
{
    public const int Success = 0;

    /// <summary>The result is incomplete or unsafe.</summary>
    public const int Shortfall = 1;

    public const int BadInput = 2;

    private const int Interrupted = 130;

    /// <summary>Longer than the server gives itself to halt its robots and store what waits.</summary>
    private static readonly TimeSpan LongestShutdown = TimeSpan.FromSeconds(20);

    public static Command Root { get; } = new("swarmdeck", "The control room for many robots that share a space.")
    {
        new HelpOption(),
        new VersionOption(),
        ServeCommand.Create(),
        AssignCommand.Create(),
        TileCommand.Create(),
        PlanCommands.CreatePlan(),
        PlanCommands.CreateVerify(),
        SimulateCommand.Create(),
        InspectCommand.Create(),
        FitOpticsCommand.Create(),
        CentroidCommand.Create(),
        MapCommand.Create(),
        PropagateCommand.Create(),
        CampaignCommand.Create(),
        EmulateCommand.Create(),
        EmulateCanCommand.Create(),
        CheckAdapterCommand.Create(),
        BackupCommands.CreateBackup(),
        BackupCommands.CreateRestore(),
        ManualCommand.Create(),
    };

    public static async Task<int> RunAsync(string[] args)
    {
        // With no response files, an argument that begins with @ is only a name.
        var parsed = Root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
            return Fail($"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See --help.");
        if (parsed.Action is HelpAction)
        {
            foreach (var flag in parsed.CommandResult.Command.Options.OfType<RecordFlag>())
                flag.Describe();
        }

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = LongestShutdown,
            });
        }
        catch (InputException error)
        {
            return Fail(error.Option is { } option ? $"{error.Message} {Hint(option, error.Choices)}" : error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Fail(error.Message);
        }
        catch (OutOfMemoryException)
        {
            return Fail(MemoryBudget.Exhausted);
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
    }

    private static string Hint(string option, IReadOnlyList<string> choices)
    {
        var values = choices.Count > 0 ? $" with one of: {string.Join(", ", choices)}" : "";
        return $"(Use {Terminal.FlagOf(option)}{values}.)";
    }

    private static int Fail(string message)
    {
        Terminal.Say($"error: {message}");
        return BadInput;
    }
}
