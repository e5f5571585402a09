using System.Security.Claims;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>
/// Looks up the visitor behind a principal in the database. Neither a cookie nor a connection carries a role, so a
/// change or a revocation holds from the next request.
/// </summary>
internal sealed class Visitors(
    AccessOptions options,
    People people,
    ApiTokens tokens,
    ShareLinks shares,
    IOptions<IdentityOptions> identity
)
{
    private const string ShareClaim = "storagelab:share";
    private const string TokenClaim = "storagelab:token";
    private const string BearerPrefix = "Bearer ";

    /// <summary>Middleware that sets the <see cref="CurrentUser"/>. It must come after authentication.</summary>
    public Task IdentifyAsync(HttpContext context, RequestDelegate next)
    {
        context.User = ChoosePrincipal(context);
        var currentUser = context.RequestServices.GetRequiredService<CurrentUser>();
        currentUser.Visitor = Find(context.User);
        return next(context);
    }

    public Visitor Find(ClaimsPrincipal user)
    {
        if (user.FindFirstValue(ShareClaim) is { } shareHash)
        {
            return FindGuest(shareHash);
        }

        if (!options.NeedsSignIn)
        {
            return new Visitor(Role.Administrator);
        }

        var account = FindAccount(user);
        return account is null ? Visitor.Nobody : new Visitor(account.Role, account);
    }

    private static ClaimsPrincipal ChoosePrincipal(HttpContext context)
    {
        // Under a share link everyone is its guest, even someone who has signed in.
        if (context.Features.Get<SiteAddress>()?.ShareSecret is { } shareSecret)
        {
            return CreatePrincipal(ShareClaim, shareSecret);
        }

        // A token is good for the API alone, so that it cannot make more tokens. It replaces the cookie's principal,
        // so a wrong token does not fall back on a cookie.
        var authorization = context.Request.Headers.Authorization.ToString();
        if (context.Request.IsForApi() && authorization.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase))
        {
            var token = authorization[BearerPrefix.Length..].Trim();
            return CreatePrincipal(TokenClaim, token);
        }

        return context.User;
    }

    private static ClaimsPrincipal CreatePrincipal(string claimType, string secret)
    {
        var claim = new Claim(claimType, Credential.HashOf(secret));
        return new ClaimsPrincipal(new ClaimsIdentity([claim]));
    }

    private Visitor FindGuest(string shareHash)
    {
        if (!options.NeedsSignIn)
        {
            return Visitor.Nobody;
        }

        var link = shares.FindByHash(shareHash);
        return link is null ? Visitor.Nobody : new Visitor(Role.Guest, Share: link);
    }

    private Account? FindAccount(ClaimsPrincipal user)
    {
        if (user.FindFirstValue(TokenClaim) is { } tokenHash)
        {
            return FindTokenOwner(tokenHash);
        }

        var claimTypes = identity.Value.ClaimsIdentity;
        if (user.FindFirstValue(claimTypes.UserIdClaimType) is { } accountId)
        {
            var securityStamp = user.FindFirstValue(claimTypes.SecurityStampClaimType);
            return people.FindSignedIn(accountId, securityStamp);
        }

        return null;
    }

    private Account? FindTokenOwner(string tokenHash)
    {
        var token = tokens.FindByHash(tokenHash);
        if (token is null)
        {
            return null;
        }

        tokens.NoteUse(token);
        return token.Account;
    }
}
