using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.App.Access;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Api;

internal static class ShareRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("", List).WithSummary("List your share links; an administrator gets everyone's");
        routes
            .MapPost("", CreateAsync)
            .WithSummary("Make a share link. Only this answer has its url")
            .Accepts<ShareRequest>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest);
        routes
            .MapDelete("{id}", Revoke)
            .RequireRole(Role.Viewer)
            .WithSummary("Revoke a share link")
            .ProducesProblem(StatusCodes.Status404NotFound);
    }

    private static IEnumerable<ShareView> List(ShareLinks shares, CurrentUser currentUser) =>
        shares.List(currentUser.ManagedAccountId).Select(link => ShareView.From(link, url: null));

    private static async Task<Created<ShareView>> CreateAsync(HttpRequest request, Sharing sharing)
    {
        var body = await request.ReadJsonAsync(
            "an array \"runs\" or a \"sweep\" and, if wanted, a time \"expires_at\"",
            (ShareRequest given) => HasNullRunId(given) ? null : given
        );

        var (link, folder) = sharing.Create(body.Runs ?? [], body.Sweep, body.ExpiresAt?.UtcDateTime);
        var url = request.ToAbsoluteUrl(folder + Links.Shared(link));
        return TypedResults.Created((string?)null, ShareView.From(link, url));
    }

    private static bool HasNullRunId(ShareRequest body) => body.Runs is not null && body.Runs.Any(id => id is null);

    private static Results<NoContent, ProblemHttpResult> Revoke(string id, ShareLinks shares, CurrentUser currentUser)
    {
        var wasRevoked = shares.Revoke(id, currentUser.ManagedAccountId);
        return wasRevoked ? TypedResults.NoContent() : ApiRoutes.NotFound("share link", id);
    }
}

internal sealed record ShareRequest(
    IReadOnlyList<string>? Runs = null,
    string? Sweep = null,
    DateTimeOffset? ExpiresAt = null
);
