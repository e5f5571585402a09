using System.Net;
using StorageLab.App.Hosting;

namespace StorageLab.App.Access;

/// <summary>Keeps other web sites that are open in the user's browser from using the dashboard, and one without sign-in from being reached from elsewhere.</summary>
internal sealed class SameSiteGuard(RequestDelegate next, AccessOptions options)
{
    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP"];

    public Task InvokeAsync(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";

        // The address of a share link or an invitation is its secret.
        context.Response.Headers["Referrer-Policy"] = "same-origin";
        return ((options.NeedsSignIn ? null : NotLocal(context)) ?? CrossSite(context.Request)) is { } reason
            ? TypedResults.Problem(reason, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context)
            : next(context);
    }

    // A site can point its own name at 127.0.0.1, and would then count as the same origin. The environment can make Kestrel listen where --urls does not say.
    private static string? NotLocal(HttpContext context) =>
        !ListenAddresses.IsLoopback(context.Request.Host.Host)
        || !IPAddress.IsLoopback(context.Connection.LocalIpAddress ?? IPAddress.None)
        || ProxyHeaders.Any(context.Request.Headers.ContainsKey)
            ? "This dashboard has no sign-in, so it answers only to localhost and loopback addresses, and through no proxy. Start it with --sign-in or --public-url."
            : null;

    // A browser names no origin when it fetches an image or a script, but says where the page stood. Following a link is allowed.
    private static string? CrossSite(HttpRequest request) =>
        (
            request.Headers.Origin.Count > 0
            && !(
                Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
                && origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
            )
        )
        || (
            $"{request.Headers["Sec-Fetch-Site"]}" is "cross-site" or "same-site"
            && !(HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document")
        )
            ? "Requests from other sites are refused. Behind a proxy, give --public-url the address that browsers use."
            : null;
}
