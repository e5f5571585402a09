using Microsoft.AspNetCore.Http.HttpResults;
using StorageLab.App.Components.Layout;

namespace StorageLab.App.Access;

internal static class Requests
{
    public static bool IsForApi(this HttpRequest request) =>
        request.Path.StartsWithSegments("/api") || request.Path.StartsWithSegments("/openapi");

    /// <summary>A browser is loading a page, as against a script or a page's own request.</summary>
    public static bool IsFromAddressBar(this HttpRequest request) =>
        $"{request.Headers.Accept}".StartsWith("text/html", StringComparison.Ordinal);

    /// <summary>A field of a posted form, or nothing.</summary>
    public static string Field(this HttpRequest request, string name) =>
        HttpMethods.IsPost(request.Method) && request.HasFormContentType ? $"{request.Form[name]}" : "";

    /// <summary>A path on this site, whatever the link says, so that a crafted one cannot lead elsewhere.</summary>
    public static string Within(this HttpRequest request, string? link) =>
        Uri.TryCreate($"http://site{request.PathBase}/{link}", UriKind.Absolute, out var url)
        && url.PathAndQuery.StartsWith($"{request.PathBase}/", StringComparison.Ordinal)
            ? $"/{url.PathAndQuery.TrimStart('/')}"
            : $"{request.PathBase}/";

    /// <summary>Answers with a page to a person, and with problem details to a program.</summary>
    public static Task RefuseAsync(this HttpContext context, int status, string title, string reason)
    {
        if (!context.Request.IsFromAddressBar())
        {
            return TypedResults.Problem(reason, statusCode: status).ExecuteAsync(context);
        }

        var home = context.RequestServices.GetRequiredService<CurrentUser>().Visitor.Share is null
            ? context.Features.Get<SiteAddress>()?.Root
            : null;
        context.Request.PathBase = home ?? context.Request.PathBase;
        return new RazorComponentResult<Refusal>(new { Title = title, Reason = reason })
        {
            StatusCode = status,
        }.ExecuteAsync(context);
    }
}
