using Microsoft.AspNetCore.Http.Extensions;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>Turns away a request whose visitor lacks the role. Moves within an open page pass <c>Routes</c> and <see cref="CircuitGuard"/> instead.</summary>
internal sealed class AccessGate(RequestDelegate next)
{
    public static string Lacks(Visitor visitor, Role needed) =>
        visitor.Role == Role.Guest
            ? "A share link shows only what was shared, and changes nothing."
            : $"This takes the role {needed.Name()}, and yours is {visitor.Role.Name()}. An administrator can change that.";

    public Task InvokeAsync(HttpContext context, CurrentUser currentUser)
    {
        var request = context.Request;
        var isReading = HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method);
        var needed = request.Path.StartsWithSegments("/_blazor")
            ? Role.Guest
            : context.GetEndpoint()?.Metadata.GetMetadata<RequireRoleAttribute>()?.Role
                ?? (isReading ? RequireRoleAttribute.ToRead : RequireRoleAttribute.ToWrite);
        if (context.Features.Get<SiteAddress>()?.ShareSecret is not null)
        {
            if (currentUser.Visitor.Role != Role.Guest)
            {
                return context.RefuseAsync(
                    StatusCodes.Status404NotFound,
                    "This link no longer works",
                    "It has expired or been revoked, or is incomplete. Ask whoever sent it for a new one."
                );
            }

            if (isReading && request.Path.Value is "" or "/")
            {
                return TypedResults.Redirect(request.Within(currentUser.Home)).ExecuteAsync(context);
            }

            // The pages for signing in have no place under a share link.
            needed = needed == Role.Nobody ? RequireRoleAttribute.ToRead : needed;
        }

        if (request.IsForApi())
        {
            context.Response.Headers.CacheControl = "no-cache, no-store";
        }

        if (currentUser.May(needed))
        {
            return next(context);
        }

        if (currentUser.May(Role.Guest))
        {
            return context.RefuseAsync(
                StatusCodes.Status403Forbidden,
                "Not allowed",
                Lacks(currentUser.Visitor, needed)
            );
        }

        if (
            isReading
            && !request.Path.StartsWithSegments("/_blazor")
            && (!request.IsForApi() || request.IsFromAddressBar())
        )
        {
            return TypedResults
                .Redirect(
                    request.Within(
                        Links.SignIn(
                            UriHelper.BuildRelative(path: request.Path, query: request.QueryString).TrimStart('/')
                        )
                    )
                )
                .ExecuteAsync(context);
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return context.RefuseAsync(
            StatusCodes.Status401Unauthorized,
            "Not signed in",
            "Sign in, or send a token from your account's page as Authorization: Bearer TOKEN. An expired or revoked one does not count."
        );
    }
}
