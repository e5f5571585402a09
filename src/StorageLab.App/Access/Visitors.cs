using System.Security.Claims;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>Looks up who a principal is now. Neither a cookie nor a connection carries a role, so a change or a revocation holds from the next request.</summary>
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
    private const string Bearer = "Bearer ";

    /// <summary>
    /// Middleware, after authentication. Under a share link everyone is its guest. A token is good for the API alone, so that it cannot make more tokens,
    /// and a wrong one does not fall back on a cookie.
    /// </summary>
    public Task IdentifyAsync(HttpContext context, RequestDelegate next)
    {
        var authorization = $"{context.Request.Headers.Authorization}";
        context.User =
            context.Features.Get<SiteAddress>()?.ShareSecret is { } secret ? Holding(ShareClaim, secret)
            : context.Request.IsForApi() && authorization.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
                ? Holding(TokenClaim, authorization[Bearer.Length..].Trim())
            : context.User;
        context.RequestServices.GetRequiredService<CurrentUser>().Visitor = Find(context.User);
        return next(context);
    }

    public Visitor Find(ClaimsPrincipal user)
    {
        if (user.FindFirstValue(ShareClaim) is { } share)
        {
            return options.NeedsSignIn && shares.FindByHash(share) is { } link
                ? new(Role.Guest, Share: link)
                : Visitor.Nobody;
        }

        if (!options.NeedsSignIn)
        {
            return new(Role.Administrator);
        }

        var claims = identity.Value.ClaimsIdentity;
        var account =
            user.FindFirstValue(TokenClaim) is { } hash ? OwnerOf(hash)
            : user.FindFirstValue(claims.UserIdClaimType) is { } id
                ? people.FindSignedIn(id, user.FindFirstValue(claims.SecurityStampClaimType))
            : null;
        return account is null ? Visitor.Nobody : new(account.Role, account);
    }

    private static ClaimsPrincipal Holding(string claim, string secret) =>
        new(new ClaimsIdentity([new Claim(claim, Credential.HashOf(secret))]));

    private Account? OwnerOf(string hash)
    {
        var token = tokens.FindByHash(hash);
        if (token is not null)
        {
            tokens.NoteUse(token);
        }

        return token?.Account;
    }
}
