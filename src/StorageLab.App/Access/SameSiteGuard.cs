using System.Net;
using StorageLab.App.Hosting;

namespace StorageLab.App.Access;

/// <summary>
/// Middleware that keeps other web sites that are open in the user's browser from using the dashboard. It also keeps a
/// dashboard without sign-in from being reached from other machines.
/// </summary>
internal sealed class SameSiteGuard(RequestDelegate next, AccessOptions options)
{
    private const string NotLocalReason =
        "This dashboard has no sign-in, so it answers only to localhost and loopback addresses, and through no proxy. "
        + "Start it with --sign-in or --public-url.";

    private const string CrossSiteReason =
        "Requests from other sites are refused. Behind a proxy, give --public-url the address that browsers use.";

    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP"];

    public Task InvokeAsync(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";

        // The address of a share link or an invitation is its secret, so other sites must not learn it.
        context.Response.Headers["Referrer-Policy"] = "same-origin";

        if (!options.NeedsSignIn && !IsLocal(context))
        {
            return ForbidAsync(context, NotLocalReason);
        }

        if (HasForeignOrigin(context.Request) || IsFetchedByOtherSite(context.Request))
        {
            return ForbidAsync(context, CrossSiteReason);
        }

        return next(context);
    }

    private static bool IsLocal(HttpContext context)
    {
        // A site can point its own name at 127.0.0.1, and would then count as the same origin.
        if (!ListenAddresses.IsLoopback(context.Request.Host.Host))
        {
            return false;
        }

        // The environment can make Kestrel listen on addresses that --urls does not name.
        if (!IPAddress.IsLoopback(context.Connection.LocalIpAddress ?? IPAddress.None))
        {
            return false;
        }

        return !ProxyHeaders.Any(context.Request.Headers.ContainsKey);
    }

    private static bool HasForeignOrigin(HttpRequest request)
    {
        if (request.Headers.Origin.Count == 0)
        {
            return false;
        }

        if (!Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin))
        {
            return true;
        }

        return !origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
    }

    // A browser names no origin when it fetches an image or a script, but it does say whether the page that asked was
    // on another site. Following a link from another site is allowed.
    private static bool IsFetchedByOtherSite(HttpRequest request)
    {
        var isFromOtherSite = request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site";
        var followsLink = HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document";
        return isFromOtherSite && !followsLink;
    }

    private static Task ForbidAsync(HttpContext context, string reason) =>
        TypedResults.Problem(reason, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
}
