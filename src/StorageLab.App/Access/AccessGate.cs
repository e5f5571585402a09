using Microsoft.AspNetCore.Http.Extensions;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>
/// Middleware that turns away a request whose visitor lacks the required role. Navigation within an open page makes no
/// request, so <c>Routes</c> and <see cref="CircuitGuard"/> check that instead.
/// </summary>
internal sealed class AccessGate(RequestDelegate next)
{
    /// <summary>Explains to a visitor why their role is not enough.</summary>
    public static string DescribeDenial(Visitor visitor, Role needed)
    {
        if (visitor.Role == Role.Guest)
        {
            return "A share link shows only what was shared, and changes nothing.";
        }

        return $"This takes the role {needed.Name()}, and yours is {visitor.Role.Name()}. "
            + "An administrator can change that.";
    }

    public Task InvokeAsync(HttpContext context, CurrentUser currentUser)
    {
        var requiredRole = FindRequiredRole(context);
        if (IsUnderShareLink(context))
        {
            if (currentUser.Visitor.Role != Role.Guest)
            {
                return RefuseDeadLinkAsync(context);
            }

            if (IsForStartPage(context.Request))
            {
                return RedirectAsync(context, currentUser.Home);
            }

            requiredRole = RaiseForShareLink(requiredRole);
        }

        PreventCachingOfApi(context);
        return currentUser.HasRole(requiredRole) ? next(context) : DenyAsync(context, currentUser, requiredRole);
    }

    private static Role FindRequiredRole(HttpContext context)
    {
        if (IsForCircuit(context.Request))
        {
            return Role.Guest;
        }

        if (context.GetEndpoint()?.Metadata.GetMetadata<RequireRoleAttribute>() is { } requirement)
        {
            return requirement.Role;
        }

        return IsRead(context.Request) ? RequireRoleAttribute.ToRead : RequireRoleAttribute.ToWrite;
    }

    // The pages for signing in have no place under a share link.
    private static Role RaiseForShareLink(Role requiredRole) =>
        requiredRole == Role.Nobody ? RequireRoleAttribute.ToRead : requiredRole;

    private static void PreventCachingOfApi(HttpContext context)
    {
        if (context.Request.IsForApi())
        {
            context.Response.Headers.CacheControl = "no-cache, no-store";
        }
    }

    private static Task RefuseDeadLinkAsync(HttpContext context) =>
        context.RefuseAsync(
            StatusCodes.Status404NotFound,
            "This link no longer works",
            "It has expired or been revoked, or is incomplete. Ask whoever sent it for a new one."
        );

    private static Task DenyAsync(HttpContext context, CurrentUser currentUser, Role requiredRole)
    {
        if (currentUser.HasRole(Role.Guest))
        {
            var reason = DescribeDenial(currentUser.Visitor, requiredRole);
            return context.RefuseAsync(StatusCodes.Status403Forbidden, "Not allowed", reason);
        }

        return AskToSignInAsync(context);
    }

    /// <summary>Sends a person to the sign-in page, which leads back here. A program gets status 401.</summary>
    private static Task AskToSignInAsync(HttpContext context)
    {
        var request = context.Request;
        var isFromPerson = !request.IsForApi() || request.IsFromAddressBar();
        if (IsRead(request) && !IsForCircuit(request) && isFromPerson)
        {
            var returnLink = UriHelper.BuildRelative(path: request.Path, query: request.QueryString).TrimStart('/');
            return RedirectAsync(context, Links.SignIn(returnLink));
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return context.RefuseAsync(
            StatusCodes.Status401Unauthorized,
            "Not signed in",
            "Sign in, or send a token from your account's page as Authorization: Bearer TOKEN. "
                + "An expired or revoked one does not count."
        );
    }

    private static Task RedirectAsync(HttpContext context, string link) =>
        TypedResults.Redirect(context.Request.ToLocalUrl(link)).ExecuteAsync(context);

    private static bool IsUnderShareLink(HttpContext context) =>
        context.Features.Get<SiteAddress>()?.ShareSecret is not null;

    private static bool IsForStartPage(HttpRequest request) => IsRead(request) && request.Path.Value is "" or "/";

    private static bool IsRead(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    private static bool IsForCircuit(HttpRequest request) => request.Path.StartsWithSegments("/_blazor");
}
