using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;

namespace StorageLab.App.Access;

/// <summary>How often one visitor may ask, and how often one address may try a password. Each process counts for itself.</summary>
internal static class RateLimits
{
    private const int BurstSeconds = 10;
    private const int SignInsPerMinute = 20;

    public static void Configure(RateLimiterOptions limits, int perSecond)
    {
        limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            IsSignIn(context)
                ? RateLimitPartition.GetFixedWindowLimiter($"sign-in {AddressOf(context)}", _ =>
                    new() { PermitLimit = SignInsPerMinute, Window = TimeSpan.FromMinutes(1) }
                )
                : RateLimitPartition.GetTokenBucketLimiter(
                    context.RequestServices.GetRequiredService<CurrentUser>().Visitor is var visitor
                    && visitor.Account is { } account
                        ? account.Id
                        : $"{visitor.Share?.Id} {AddressOf(context)}",
                    _ =>
                        new()
                        {
                            TokenLimit = BurstSeconds * perSecond,
                            TokensPerPeriod = perSecond,
                            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                        }
                )
        );
        limits.OnRejected = async (rejected, _) =>
        {
            var context = rejected.HttpContext;
            context.Response.Headers.RetryAfter = (IsSignIn(context) ? 60 : 1).ToString(CultureInfo.InvariantCulture);
            await context.RefuseAsync(
                StatusCodes.Status429TooManyRequests,
                "Too many requests",
                IsSignIn(context)
                    ? $"One address may try to sign in {SignInsPerMinute} times a minute. Wait a minute."
                    : $"The limit is {perSecond} a second, in bursts of up to {BurstSeconds * perSecond}. Slow down, or start the server with a higher --requests-per-second."
            );
        };
    }

    // Every form that takes a password is posted to a page that renders without a connection.
    private static bool IsSignIn(HttpContext context) =>
        HttpMethods.IsPost(context.Request.Method)
        && context
            .GetEndpoint()
            ?.Metadata.GetMetadata<Microsoft.AspNetCore.Components.ExcludeFromInteractiveRoutingAttribute>()
            is not null;

    // One machine commonly has a whole /64 of IPv6 addresses.
    private static string AddressOf(HttpContext context) =>
        (context.Connection.RemoteIpAddress ?? IPAddress.None) switch
        {
            { IsIPv4MappedToIPv6: true } mapped => $"{mapped.MapToIPv4()}",
            { AddressFamily: AddressFamily.InterNetworkV6 } address => Convert.ToHexString(
                address.GetAddressBytes(),
                0,
                8
            ),
            var address => $"{address}",
        };
}
