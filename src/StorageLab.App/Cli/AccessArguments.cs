using System.CommandLine;
using System.Net;
using StorageLab.App.Access;
using StorageLab.App.Hosting;
using StorageLab.Core;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Cli;

/// <summary>The options that say who may use a dashboard.</summary>
internal sealed class AccessArguments
{
    private const int DefaultRateWithSignIn = 100;
    private const int DefaultRateWithoutSignIn = 5000;
    private const int MaxRate = 1_000_000;

    private readonly Option<bool> signIn = new("--sign-in")
    {
        Description = "Require sign-in on loopback too. Any other address, a public URL or a provider implies it.",
    };
    private readonly SettingOption publicUrl = CreatePublicUrlOption();
    private readonly SettingOption proxy = new(
        "--proxy",
        "ADDRESSES",
        "The addresses or networks of proxies whose X-Forwarded headers are believed, besides loopback."
    );
    private readonly Option<int?> requestsPerSecond = new("--requests-per-second")
    {
        Description =
            $"For each visitor. [default: {DefaultRateWithSignIn}, or {DefaultRateWithoutSignIn} without sign-in]",
        HelpName = "N",
    };
    private readonly SettingOption authority = new(
        "--oidc-authority",
        "URL",
        "An OpenID Connect provider to sign in with."
    );
    private readonly SettingOption clientId = new("--oidc-client-id", "ID", "StorageLab's id at the provider.");
    private readonly SettingOption clientSecret = new("--oidc-client-secret", "SECRET", "Its secret there.");
    private readonly SettingOption uninvitedRole = new(
        "--oidc-role",
        "ROLE",
        "viewer or member: admits everyone whom the provider knows, without an invitation."
    );

    /// <summary>Adds the options to the command.</summary>
    public AccessArguments(Command command)
    {
        command.Add(signIn);
        command.Add(publicUrl);
        command.Add(proxy);
        command.Add(requestsPerSecond);
        command.Add(authority);
        command.Add(clientId);
        command.Add(clientSecret);
        command.Add(uninvitedRole);
    }

    public static SettingOption CreatePublicUrlOption() =>
        new("--public-url", "URL", "The address that browsers use, with any path prefix.");

    public AccessOptions Read(ParseResult parsed, ListenAddresses addresses)
    {
        var url = publicUrl.ReadUrl(parsed);
        var provider = ReadProvider(parsed);
        var proxies = ReadProxies(parsed);

        var isReachableByOthers = !addresses.AreLoopback || url is not null || proxies.Count > 0;
        var needsSignIn = parsed.GetValue(signIn) || isReachableByOthers || provider is not null;
        return new AccessOptions
        {
            NeedsSignIn = needsSignIn,
            PublicUrl = url,
            Proxies = proxies,
            Provider = provider,
            RequestsPerSecond = ReadRequestsPerSecond(parsed, needsSignIn),
        };
    }

    private OpenIdProvider? ReadProvider(ParseResult parsed)
    {
        var url = authority.ReadUrl(parsed);
        var id = clientId.Read(parsed);
        var secret = clientSecret.Read(parsed);
        var roleName = uninvitedRole.Read(parsed);
        if (url is null && id is null && secret is null && roleName is null)
        {
            return null;
        }

        if (url is null || id is null)
        {
            throw new InputException($"OpenID Connect needs both {authority.Name} and {clientId.Name}.");
        }

        if (url is { Scheme: "http", IsLoopback: false })
        {
            throw new InputException($"{authority.Name} must start with https://.");
        }

        if (roleName is not (null or "viewer" or "member"))
        {
            throw new InputException($"{uninvitedRole.Name} is viewer or member.");
        }

        return new OpenIdProvider(url, id, secret, roleName is null ? null : Roles.Parse(roleName));
    }

    private List<IPNetwork> ReadProxies(ParseResult parsed)
    {
        var text = proxy.Read(parsed) ?? "";
        var items = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return items.Select(ParseNetwork).ToList();
    }

    private static IPNetwork ParseNetwork(string text)
    {
        if (IPNetwork.TryParse(text, out var network))
        {
            return network;
        }

        if (IPAddress.TryParse(text, out var address))
        {
            var addressBits = 8 * address.GetAddressBytes().Length;
            return new IPNetwork(address, addressBits);
        }

        throw new InputException(
            $"--proxy {InputException.Quote(text)} is not an address such as 192.0.2.1, "
                + "or a network such as 192.0.2.0/24."
        );
    }

    private int ReadRequestsPerSecond(ParseResult parsed, bool needsSignIn)
    {
        var defaultRate = needsSignIn ? DefaultRateWithSignIn : DefaultRateWithoutSignIn;
        var rate = parsed.GetValue(requestsPerSecond) ?? defaultRate;
        if (rate is < 1 or > MaxRate)
        {
            throw new InputException($"{requestsPerSecond.Name} takes 1 to {MaxRate}.");
        }

        return rate;
    }
}
