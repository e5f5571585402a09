namespace StorageLab.App.Access;

/// <summary>
/// Where in the site a request stands. A share link is a folder, shared/SECRET/, that becomes part of the path's base.
/// Every link is relative to that, so a guest's pages, downloads and connection all carry the secret, and no cookie is needed.
/// </summary>
/// <param name="Root">The site's own prefix.</param>
/// <param name="ShareSecret">Null outside a share link.</param>
internal sealed record SiteAddress(PathString Root, string? ShareSecret)
{
    public const string SharedFolder = "shared";

    /// <summary>Middleware. A proxy may pass the prefix on or take it off.</summary>
    public static Task ReadAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (context.RequestServices.GetRequiredService<AccessOptions>().PublicUrl is { } url)
        {
            (request.Scheme, request.Host, request.PathBase) = (
                url.Scheme,
                new HostString(url.IsDefaultPort ? url.IdnHost : url.Authority),
                PathString.FromUriComponent(url)
            );
        }

        request.PathBase = request.PathBase.Value?.TrimEnd('/');
        request.Path = request.Path.StartsWithSegments(request.PathBase, out var inside) ? inside : request.Path;
        var secret = request.Path.Value?.Split('/', 4) is ["", SharedFolder, { Length: > 0 } given, ..] ? given : null;
        context.Features.Set(new SiteAddress(request.PathBase, secret));
        if (secret is not null)
        {
            var folder = $"/{SharedFolder}/{secret}";
            (request.PathBase, request.Path) = (
                new PathString(request.PathBase.Value + folder),
                new PathString(request.Path.Value![folder.Length..])
            );
            context.Response.Headers["X-Robots-Tag"] = "noindex";
        }

        return next(context);
    }
}
