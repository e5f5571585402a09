using System.Data.Common;
using System.Text;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace StorageLab.Runs.Databases;

/// <summary>PostgreSQL's text cannot hold U+0000 or half a surrogate pair, which SQLite accepts. Each becomes U+FFFD, when stored and when searched for.</summary>
internal sealed class PostgresText : DbCommandInterceptor
{
    public static PostgresText Instance { get; } = new();

    public static string Storable(string text) =>
        text.Contains('\0', StringComparison.Ordinal) || text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF')
            ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD')
            : text;

    public override DbCommand CommandInitialized(CommandEndEventData eventData, DbCommand result)
    {
        foreach (DbParameter parameter in result.Parameters)
        {
            parameter.Value = parameter.Value switch
            {
                string text => Storable(text),
                IEnumerable<string> texts => texts.Select(Storable).ToArray(),
                var other => other,
            };
        }

        return result;
    }
}
