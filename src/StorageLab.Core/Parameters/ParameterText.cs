using System.Text.Json;
using System.Text.Json.Nodes;

namespace StorageLab.Core.Parameters;

/// <summary>Turns parameter values in JSON into the text that a user would type.</summary>
public static class ParameterText
{
    public static string From(JsonNode? value) =>
        value switch
        {
            null => "",
            JsonArray items => string.Join(", ", items.Select(item => item is null ? "null" : From(item))),
            _ when value.GetValueKind() == JsonValueKind.String => value.GetValue<string>(),
            _ => value.ToJsonString(),
        };

    /// <summary>
    /// Converts each value to text. A null stands for a parameter that is left out, and gets no entry.
    /// </summary>
    public static Dictionary<string, string> FromAll(JsonObject? values) =>
        (values ?? []).Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => From(pair.Value));
}
