using System.Data.Common;
using System.Text;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace StorageLab.Runs.Databases;

/// <summary>
/// Replaces what SQLite accepts and PostgreSQL's text cannot hold: U+0000, and half a surrogate pair. Each becomes
/// U+FFFD in every parameter of a command, and so both when it is stored and when it is searched for.
/// </summary>
internal sealed class PostgresText : DbCommandInterceptor
{
    public static PostgresText Instance { get; } = new();

    public static string ToStorable(string text)
    {
        var hasNul = text.Contains('\0', StringComparison.Ordinal);
        var hasSurrogates = text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF');
        if (!hasNul && !hasSurrogates)
        {
            return text;
        }

        // The encoder replaces each surrogate that is not part of a pair.
        var wellFormed = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));
        return wellFormed.Replace('\0', '\uFFFD');
    }

    public override DbCommand CommandInitialized(CommandEndEventData eventData, DbCommand result)
    {
        foreach (DbParameter parameter in result.Parameters)
        {
            parameter.Value = parameter.Value switch
            {
                string text => ToStorable(text),
                IEnumerable<string> texts => texts.Select(ToStorable).ToArray(),
                var other => other,
            };
        }

        return result;
    }
}
