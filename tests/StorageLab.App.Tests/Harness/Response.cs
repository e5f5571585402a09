using System.Net;

namespace StorageLab.App.Tests.Harness;

/// <summary>The server's answer to a <see cref="Person"/>.</summary>
/// <param name="Location">The Location header as an absolute address, or null if there is none.</param>
/// <param name="Text">The body, with HTML's entities decoded.</param>
public sealed record Response(HttpStatusCode Status, string? Location, string Text)
{
    public bool Contains(string part) => Text.Contains(part, StringComparison.Ordinal);
}
