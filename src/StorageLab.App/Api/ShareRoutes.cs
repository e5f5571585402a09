using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.App.Access;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Api;

internal static class ShareRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", (ShareLinks shares, CurrentUser currentUser) =>
                shares.List(currentUser.Manages).Select(link => ShareView.Of(link, null))
            )
            .WithSummary("List your share links; an administrator gets everyone's");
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

    private static async Task<Created<ShareView>> CreateAsync(HttpRequest request, Sharing sharing)
    {
        var body = await request.ReadAsync(
            "an array \"runs\" or a \"sweep\" and, if wanted, a time \"expires_at\"",
            (ShareRequest it) => it.Runs?.Any(id => id is null) == true ? null : it
        );
        var (link, folder) = sharing.Create(body.Runs ?? [], body.Sweep, body.ExpiresAt?.UtcDateTime);
        return TypedResults.Created((string?)null, ShareView.Of(link, request.Absolute(folder + Links.Shared(link))));
    }

    private static Results<NoContent, ProblemHttpResult> Revoke(
        string id,
        ShareLinks shares,
        CurrentUser currentUser
    ) => shares.Revoke(id, currentUser.Manages) ? TypedResults.NoContent() : ApiRoutes.Missing("share link", id);
}

internal sealed record ShareRequest(
    IReadOnlyList<string>? Runs = null,
    string? Sweep = null,
    DateTimeOffset? ExpiresAt = null
);

internal sealed record ShareView(
    string Id,
    string? Url,
    string Label,
    IReadOnlyList<string> Runs,
    string? Sweep,
    DateTime CreatedAt,
    DateTime? ExpiresAt
)
{
    public static ShareView Of(ShareLink it, string? url) =>
        new(it.Id, url, it.Label, it.ReadRunIds(), it.SweepId, it.CreatedAt, it.ExpiresAt);
}
