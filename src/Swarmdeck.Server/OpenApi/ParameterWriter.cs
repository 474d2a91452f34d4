using System.Reflection;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.OpenApi;
using Swarmdeck.Server.Api;

namespace Swarmdeck.Server.OpenApi;

/// <summary>The parameters of an operation: those of its path, its query, and the one header that we read.</summary>
internal sealed class ParameterWriter(SchemaBook book)
{
    /// <summary>A key of a query means the same on every route that has it.</summary>
    private static readonly Dictionary<string, string> Meanings = new()
    {
        ["cursor"] = "The `next` of the page before.",
        ["limit"] = "The most items to give: from 1 to 1000, and 100 by default.",
        ["waitS"] = "How long to wait for the answer to be worth giving, up to 300 seconds.",
        ["after"] = "The id of the last event that was seen, or `now`.",
        ["installationId"] = "Only those of this installation.",
        ["targetId"] = "The target's id, as in the ledger.",
        ["robotId"] = "Only those of this robot.",
        ["state"] = "Only those in this state.",
        ["type"] = "Only those of this type.",
        ["active"] = "Only those whose cause lasts or, if false, only the others.",
        ["assignedTo"] = "Only those assigned to this person.",
        ["floodId"] = "Only those of this flood.",
        ["grouped"] = "Let the newest request of a flood stand for the others in its state.",
        ["flood"] = "Act on all of the request's flood that are in the same state.",
        ["robots"] = "False leaves out the robots.",
        ["latest"] = "Only the newest version of each type for each robot.",
        ["who"] = "Only what this person or token did.",
        ["search"] = "Only those whose text has all these words, in any case. A page may be short and still have a `next`.",
        ["points"] = "About the most steps of time to give, up to 25,000.",
        ["fieldIds"] = "The ids of stored fields, with commas between them.",
        ["at"] = "A time in UTC, as ISO 8601.",
        ["from"] = "The start, in UTC, as ISO 8601.",
        ["to"] = "The end, in UTC, as ISO 8601.",
    };

    public static OpenApiParameter IdempotencyKey => new()
    {
        Name = Idempotency.Header,
        In = ParameterLocation.Header,
        Description = "A repeat with the same key gives the first successful answer, and does nothing again.",
        Schema = new OpenApiSchema { Type = JsonSchemaType.String, MinLength = 1, MaxLength = 255 },
    };

    public static IEnumerable<OpenApiParameter> OfPath(string path) => RoutePatternFactory.Parse(path).Parameters.Select(part =>
        new OpenApiParameter
        {
            Name = part.Name,
            In = ParameterLocation.Path,
            Required = true,
            Schema = new OpenApiSchema { Type = JsonSchemaType.String },
        });

    public IEnumerable<OpenApiParameter> OfHandler(ApiDescription route) =>
        from parameter in route.ParameterDescriptions
        where parameter.Source.Id == "Query"
        let declared = (parameter.ParameterDescriptor as IParameterInfoParameterDescriptor)?.ParameterInfo
        select new OpenApiParameter
        {
            Name = parameter.Name,
            In = ParameterLocation.Query,
            Required = parameter.IsRequired,
            Description = Meanings[parameter.Name],
            Schema = book.Of(declared?.GetCustomAttribute<OneOfAttribute>()?.Values ?? parameter.Type),
        };

    public IEnumerable<OpenApiParameter> OfRecord(Type record) => book.ObjectOf(record).Properties!.Select(key =>
        new OpenApiParameter { Name = key.Key, In = ParameterLocation.Query, Description = key.Value.Description, Schema = key.Value });
}
