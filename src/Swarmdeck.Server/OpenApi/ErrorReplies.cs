using Microsoft.OpenApi;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.OpenApi;

/// <summary>The errors of the document, each written once and referred to by the operations that can give it.</summary>
internal sealed class ErrorReplies(OpenApiDocument document, SchemaBook book)
{
    private static readonly Dictionary<int, (string Name, string Meaning)> Known = new()
    {
        [400] = ("BadInput", "The request is wrong. `detail` names the place and the cause."),
        [401] = ("NotSignedIn", "The token, cookie or password is missing or not valid."),
        [403] = ("Forbidden", "The caller's role is too weak, or a page of another site made the call."),
        [404] = ("NotFound", "What the path names does not exist."),
        [409] = ("Conflict", "The request is well formed, but the state of things does not allow it."),
        [413] = ("TooLarge", "The body is past a limit of size, or needs more memory than the server has."),
        [422] = ("ReusedKey", "The `Idempotency-Key` was first sent with another body or query."),
        [429] = ("TooMany", "A queue or rate is at its limit. `Retry-After` says when to try again."),
        [503] = ("Unavailable", "The database or the node in control does not answer, or the server is stopping."),
        [507] = ("DiskFull", "The server's disk is full."),
    };

    public void Add(OpenApiOperation operation, int status)
    {
        var (name, meaning) = Known[status];
        var problem = new OpenApiMediaType { Schema = book.Of(typeof(Problem)) };
        document.Components!.Responses!.TryAdd(name, new OpenApiResponse
        {
            Description = meaning,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/problem+json"] = problem },
        });
        operation.Responses![$"{status}"] = new OpenApiResponseReference(name, document);
    }
}
