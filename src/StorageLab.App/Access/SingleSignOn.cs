using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Identity;
using StorageLab.Core;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>Signs in through an OpenID Connect provider, by the code flow with PKCE. The provider says who someone is; their role is kept here.</summary>
internal static class SingleSignOn
{
    private const string InvitationItem = "invitation";

    public static void Configure(OpenIdConnectOptions openId, OpenIdProvider provider)
    {
        (openId.Authority, openId.ClientId, openId.ClientSecret) = (
            provider.Authority.AbsoluteUri,
            provider.ClientId,
            provider.ClientSecret
        );
        (openId.RequireHttpsMetadata, openId.MapInboundClaims, openId.SignInScheme) = (
            !provider.Authority.IsLoopback,
            false,
            IdentityConstants.ExternalScheme
        );
        openId.Scope.Add("email");
        openId.GetClaimsFromUserInfoEndpoint = true;
        openId.ClaimActions.MapUniqueJsonKey("preferred_username", "preferred_username");

        // The default, a form posted from the provider's site, would be refused like any other from another site.
        (openId.ResponseType, openId.ResponseMode) = ("code", "query");
        foreach (var cookie in (CookieBuilder[])[openId.CorrelationCookie, openId.NonceCookie])
        {
            (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
        }

        openId.Events.OnTicketReceived = ticket => AdmitAsync(ticket, provider);
        openId.Events.OnRemoteFailure = failure =>
        {
            failure.HandleResponse();
            return failure.HttpContext.RefuseAsync(
                StatusCodes.Status400BadRequest,
                "Single sign-on failed",
                failure.Failure?.Message ?? ""
            );
        };
    }

    /// <summary>Sends the browser to the provider.</summary>
    public static async Task StartAsync(HttpContext context, AccessOptions options, string? next, string? invitation)
    {
        if (options.Provider is null)
        {
            await context.RefuseAsync(
                StatusCodes.Status404NotFound,
                "No single sign-on",
                "This dashboard has no OpenID Connect provider."
            );
            return;
        }

        try
        {
            await context.ChallengeAsync(
                OpenIdConnectDefaults.AuthenticationScheme,
                new AuthenticationProperties
                {
                    RedirectUri = context.Request.Within(next),
                    Items = { [InvitationItem] = invitation },
                }
            );
        }
        catch (Exception cause)
            when (cause
                    is InvalidOperationException
                        or HttpRequestException
                        or Microsoft.IdentityModel.Protocols.OpenIdConnect.OpenIdConnectProtocolException
            )
        {
            await context.RefuseAsync(
                StatusCodes.Status502BadGateway,
                "Single sign-on failed",
                $"The provider at {options.Provider.Authority} does not answer as one. Passwords still work."
            );
        }
    }

    private static async Task AdmitAsync(TicketReceivedContext ticket, OpenIdProvider provider)
    {
        ticket.HandleResponse();
        var context = ticket.HttpContext;
        var user = ticket.Principal!;
        try
        {
            var subject = user.FindFirst("sub")!;
            var name = user.FindFirstValue("preferred_username")
                ?? user.FindFirstValue("email")
                ?? user.FindFirstValue("name");
            var invitation = ticket.Properties!.GetString(InvitationItem) is { Length: > 0 } secret ? secret : null;
            var account = await context
                .RequestServices.GetRequiredService<Enrolment>()
                .AdmitAsync(new(subject.Issuer, subject.Value, null), name, invitation, provider.Uninvited);
            await context
                .RequestServices.GetRequiredService<SignInManager<Account>>()
                .SignInAsync(account, isPersistent: true);
            context.Response.Redirect(ticket.ReturnUri!);
        }
        catch (InputException fault)
        {
            await context.RefuseAsync(StatusCodes.Status403Forbidden, "Not allowed", fault.Message);
        }
    }
}
