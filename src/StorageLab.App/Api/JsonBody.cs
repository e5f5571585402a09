using System.Text.Json;
using System.Text.Json.Serialization;
using StorageLab.Core;
using StorageLab.Core.Results;

namespace StorageLab.App.Api;

internal static class JsonBody
{
    // A misspelt "parameters" must be an error, or the run would go ahead on its defaults.
    private static readonly JsonSerializerOptions Strict = new(Result.JsonOptions)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
    };

    /// <summary>A lazily parsed member fails only when it is read, so <paramref name="take"/> reads it within the same guard. It returns null for a body that lacks something.</summary>
    /// <exception cref="InputException">The body does not have that shape.</exception>
    public static async Task<TTaken> ReadAsync<TBody, TTaken>(
        this HttpRequest request,
        string shape,
        Func<TBody, TTaken?> take
    )
        where TTaken : class
    {
        var message = $"The body must be JSON with {shape}.";
        try
        {
            return
                await JsonSerializer.DeserializeAsync<TBody>(request.Body, Strict, request.HttpContext.RequestAborted)
                    is { } body
                && take(body) is { } taken
                ? taken
                : throw new InputException(message);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(
                fault is JsonException json
                    ? $"{message} It goes wrong at {json.Path}, on line {json.LineNumber + 1}."
                    : message,
                fault
            );
        }
    }
}
