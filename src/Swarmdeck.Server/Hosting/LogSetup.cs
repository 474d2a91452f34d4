using Microsoft.Extensions.Logging.Console;

namespace Swarmdeck.Server.Hosting;

/// <summary>Which log events are written, in which form, and to which stream.</summary>
internal static class LogSetup
{
    public static void AddLogs(this ILoggingBuilder logging, ServerSettings settings)
    {
        var detailed = settings.LogLevel < LogLevel.Information;
        logging.ClearProviders().SetMinimumLevel(settings.LogLevel)
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("System", LogLevel.Warning)
            .AddFilter("Polly", LogLevel.Error)
            .AddFilter("Yarp", LogLevel.Error)
            .AddFilter("Orleans", detailed ? LogLevel.Warning : LogLevel.None)
            .AddFilter("Swarmdeck.Server.SignIn", LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)
            .AddFilter("Microsoft.AspNetCore.StaticFiles", LogLevel.Error)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        if (settings.JsonLogs)
            logging.AddJsonConsole(ForMachines);
        else
            logging.AddSimpleConsole(ForPeople);

        logging.AddConsole(console =>
        {
            // JSON has standard output to itself.
            console.LogToStandardErrorThreshold = settings.JsonLogs ? LogLevel.None : LogLevel.Trace;

            // If nobody reads the log, lines are dropped: a control loop never waits for it.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
    }

    private static void ForMachines(JsonConsoleFormatterOptions json)
    {
        json.IncludeScopes = true;
        json.UseUtcTimestamp = true;
        json.TimestampFormat = "O";
    }

    private static void ForPeople(SimpleConsoleFormatterOptions text)
    {
        text.SingleLine = true;
        text.UseUtcTimestamp = true;
        text.TimestampFormat = "HH:mm:ss ";
    }
}
