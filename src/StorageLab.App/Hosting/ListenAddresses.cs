using System.Net;
using System.Net.Sockets;
using StorageLab.Core;

namespace StorageLab.App.Hosting;

internal sealed record ListenAddresses(IReadOnlyList<string> Urls, bool AreLoopback, string Option)
{
    /// <exception cref="InputException">An address is malformed.</exception>
    public static ListenAddresses Parse(string text, string option = "--urls")
    {
        var urls = text.Split(';', StringSplitOptions.TrimEntries);
        return new ListenAddresses(
            urls,
            urls.Select(url => HostOf(url, option)).ToList().TrueForAll(IsLoopback),
            option
        );
    }

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <exception cref="InputException">An address is taken, or not this machine's.</exception>
    public async Task ListenAsync(IHost host)
    {
        try
        {
            await host.StartAsync();
        }
        catch (Exception cause) when (cause is IOException or SocketException or InvalidOperationException)
        {
            throw new InputException(
                $"StorageLab cannot listen on {string.Join(';', Urls)}: {cause.Message} Choose another address with {Option}.",
                cause
            );
        }
    }

    // Kestrel listens on every interface when it cannot make sense of a host or port, so a typing error must not get that far.
    private static string HostOf(string url, string option)
    {
        var named = url.Replace("://*", "://0.0.0.0", StringComparison.Ordinal)
            .Replace("://+", "://0.0.0.0", StringComparison.Ordinal);
        return
            Uri.TryCreate(named, UriKind.Absolute, out var uri)
            && uri is { Scheme: "http" or "https", PathAndQuery: "/" }
            && (IsLoopback(uri.Host) || uri.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6)
            && named.Contains(uri.Host, StringComparison.OrdinalIgnoreCase)
            ? uri.Host
            : throw new InputException(
                $"{option} {InputException.Quote(url)} is not an address such as http://127.0.0.1:5080. The host is an IP address, localhost, or * for all."
            );
    }
}
