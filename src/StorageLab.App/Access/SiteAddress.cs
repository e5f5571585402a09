namespace StorageLab.App.Access;

/// <summary>
/// The place of a request in the site. A share link is a folder, shared/SECRET/, that becomes part of the path's base.
/// Every link is relative to that base, so a guest's pages, downloads and connection all carry the secret, and no
/// cookie is needed.
/// </summary>
/// <param name="Root">The site's own path prefix, without a share link's folder.</param>
/// <param name="ShareSecret">The secret in the path, or null if the request is not under a share link.</param>
internal sealed record SiteAddress(PathString Root, string? ShareSecret)
{
    public const string SharedFolder = "shared";

    /// <summary>Middleware that sets the request's base, and adds this record to its features.</summary>
    public static Task ReadAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (context.RequestServices.GetRequiredService<AccessOptions>().PublicUrl is { } publicUrl)
        {
            request.Scheme = publicUrl.Scheme;
            request.Host = new HostString(publicUrl.IsDefaultPort ? publicUrl.IdnHost : publicUrl.Authority);
            request.PathBase = PathString.FromUriComponent(publicUrl);
        }

        // A proxy may pass the site's prefix on or take it off, so it is removed here only if it is present.
        request.PathBase = request.PathBase.Value?.TrimEnd('/');
        if (request.Path.StartsWithSegments(request.PathBase, out var pathWithinSite))
        {
            request.Path = pathWithinSite;
        }

        var secret = FindShareSecret(request.Path);
        context.Features.Set(new SiteAddress(request.PathBase, secret));
        if (secret is not null)
        {
            var folder = $"/{SharedFolder}/{secret}";
            request.PathBase = new PathString(request.PathBase.Value + folder);
            request.Path = new PathString(request.Path.Value![folder.Length..]);
            context.Response.Headers["X-Robots-Tag"] = "noindex";
        }

        return next(context);
    }

    private static string? FindShareSecret(PathString path)
    {
        // The path starts with a slash, so its first segment is empty.
        var segments = path.Value?.Split('/', 4);
        return segments is ["", SharedFolder, { Length: > 0 } secret, ..] ? secret : null;
    }
}
