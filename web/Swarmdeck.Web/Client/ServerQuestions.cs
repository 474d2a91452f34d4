using System.Text.Json.Nodes;
using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>What the server could not tell of a file, such as which sheet is meant, and what the person has answered.</summary>
internal sealed class ServerQuestions
{
    /// <summary>The choices by the key that would settle each question; none where any text may do.</summary>
    public Dictionary<string, IReadOnlyList<string>> Asked { get; } = [];

    public Dictionary<string, string?> Answers { get; } = [];

    public void Clear()
    {
        Asked.Clear();
        Answers.Clear();
    }

    /// <summary>The server names the key that it asks about, so the answers go into the record by their wire names.</summary>
    public T AnsweredIn<T>(T request)
        where T : class
    {
        var keys = JsonObject.Create(WireJson.ToElement(request))!;
        foreach (var (option, answer) in Answers)
        {
            if (!string.IsNullOrEmpty(answer))
                keys[option] = answer;
        }

        return WireJson.ToElement(keys).As<T>();
    }
}
