using System.Net;
using System.Net.Sockets;
using StorageLab.Core;

namespace StorageLab.App.Hosting;

/// <summary>The addresses that a server listens on.</summary>
/// <param name="Urls">The addresses as the user gave them.</param>
/// <param name="AreLoopback">Whether every one of them can be reached only from this machine.</param>
/// <param name="OptionName">The command-line option that gave them, which messages name.</param>
internal sealed record ListenAddresses(IReadOnlyList<string> Urls, bool AreLoopback, string OptionName)
{
    /// <summary>Reads addresses that are separated by semicolons.</summary>
    /// <exception cref="InputException">An address is malformed.</exception>
    public static ListenAddresses Parse(string text, string optionName = "--urls")
    {
        var urls = text.Split(';', StringSplitOptions.TrimEntries);

        // Every address is validated, even those after the first that is not loopback.
        var hosts = urls.Select(url => ParseHost(url, optionName)).ToList();
        return new ListenAddresses(urls, hosts.TrueForAll(IsLoopback), optionName);
    }

    public static bool IsLoopback(string host)
    {
        if (host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        return IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address);
    }

    /// <summary>Starts a host that has been configured with these addresses.</summary>
    /// <exception cref="InputException">An address is taken, or is not this machine's.</exception>
    public async Task ListenAsync(IHost host)
    {
        try
        {
            await host.StartAsync();
        }
        catch (Exception cause) when (cause is IOException or SocketException or InvalidOperationException)
        {
            var urls = string.Join(';', Urls);
            throw new InputException(
                $"StorageLab cannot listen on {urls}: {cause.Message} Choose another address with {OptionName}.",
                cause
            );
        }
    }

    // Kestrel listens on every interface when it cannot make sense of a host or port, so a typing error must not get
    // that far.
    private static string ParseHost(string url, string optionName)
    {
        // Uri does not accept Kestrel's wildcards for every interface.
        var withoutWildcard = url.Replace("://*", "://0.0.0.0", StringComparison.Ordinal)
            .Replace("://+", "://0.0.0.0", StringComparison.Ordinal);
        if (!Uri.TryCreate(withoutWildcard, UriKind.Absolute, out var uri) || !IsListenAddress(uri, withoutWildcard))
        {
            throw new InputException(
                $"{optionName} {InputException.Quote(url)} is not an address such as http://127.0.0.1:5080. "
                    + "The host is an IP address, localhost, or * for all."
            );
        }

        return uri.Host;
    }

    private static bool IsListenAddress(Uri uri, string text)
    {
        if (uri is not { Scheme: "http" or "https", PathAndQuery: "/" })
        {
            return false;
        }

        var isIpAddress = uri.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6;

        // Uri rewrites some hosts, such as 127.1, but Kestrel is given the text as it was typed.
        var isHostAsTyped = text.Contains(uri.Host, StringComparison.OrdinalIgnoreCase);
        return (IsLoopback(uri.Host) || isIpAddress) && isHostAsTyped;
    }
}
