using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.Storage;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Swarmdeck.Server.Api;

/// <summary>Turns every failure into RFC 9457 problem details.</summary>
internal sealed partial class Problems : IExceptionHandler
{
    private const int NoSpaceOnUnix = 28;
    private const int NoSpaceOnWindows = unchecked((int)0x80070070);

    public static Task WriteAsync(HttpContext context, int status, string? detail) =>
        TypedResults.Problem(detail, statusCode: status).ExecuteAsync(context);

    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (Describe(exception) is not var (status, detail))
            return false;

        var problem = new ProblemDetails { Status = status, Detail = detail };
        if (exception is InputException { Option: { } option } input)
        {
            problem.Extensions["option"] = option;
            problem.Extensions["choices"] = input.Choices;
        }
        if (status is Status429TooManyRequests or Status503ServiceUnavailable)
            httpContext.Response.Headers.RetryAfter = "5";
        await TypedResults.Problem(problem).ExecuteAsync(httpContext);
        return true;
    }

    private static (int Status, string Detail)? Describe(Exception error) => error switch
    {
        NotFoundException => (Status404NotFound, error.Message),
        ConflictException or DriverException => (Status409Conflict, error.Message),
        InputTooLargeException => (Status413PayloadTooLarge, error.Message),
        OutOfMemoryException => (Status413PayloadTooLarge, MemoryBudget.Exhausted),
        ReusedKeyException => (Status422UnprocessableEntity, error.Message),
        TooManyException => (Status429TooManyRequests, error.Message),
        InputException => (Status400BadRequest, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, BindingFailure().Replace(bad.Message, "The query's $1 cannot be '$2'.")),
        _ when Database.IsOutage(error) => (Status503ServiceUnavailable, "The database does not answer, or its disk is full. Try again."),
        IOException { HResult: NoSpaceOnUnix or NoSpaceOnWindows } => (Status507InsufficientStorage, "The server's disk is full."),
        TimeoutException or ReplacedException => (Status503ServiceUnavailable, error.Message),
        _ => null,
    };

    [GeneratedRegex("""^Failed to bind parameter "\S+ (\w+)" from "(.*)"\.$""")]
    private static partial Regex BindingFailure();
}

internal static class ProblemSetup
{
    public static IServiceCollection AddProblems(this IServiceCollection services) => services
        .AddProblemDetails()
        .AddExceptionHandler<Problems>()
        .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);

    public static void UseProblems(this WebApplication app)
    {
        app.UseExceptionHandler(new ExceptionHandlerOptions { AllowStatusCode404Response = true });
        app.UseStatusCodePages(page => Problems.WriteAsync(page.HttpContext, page.HttpContext.Response.StatusCode, null));

        // PostgreSQL cannot hold this character, so it is refused before it reaches a query.
        app.Use((context, next) => context.Request.QueryString.Value?.Contains("%00", StringComparison.Ordinal) == true
            ? throw new InputException("The query holds a NUL character.")
            : next(context));
    }
}
