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
    private const int TeamRate = 100;
    private const int LocalRate = 5000;
    private const int MaxRate = 1_000_000;

    private readonly Option<bool> signIn = new("--sign-in")
    {
        Description = "Require sign-in on loopback too. Any other address, a public URL or a provider implies it.",
    };
    private readonly SettingOption publicUrl = PublicUrlOption();
    private readonly SettingOption proxy = new(
        "--proxy",
        "ADDRESSES",
        "The addresses or networks of proxies whose X-Forwarded headers are believed, besides loopback."
    );
    private readonly Option<int?> rate = new("--requests-per-second")
    {
        Description = $"For each visitor. [default: {TeamRate}, or {LocalRate} without sign-in]",
        HelpName = "N",
    };
    private readonly SettingOption authority = new(
        "--oidc-authority",
        "URL",
        "An OpenID Connect provider to sign in with."
    );
    private readonly SettingOption clientId = new("--oidc-client-id", "ID", "StorageLab's id at the provider.");
    private readonly SettingOption clientSecret = new("--oidc-client-secret", "SECRET", "Its secret there.");
    private readonly SettingOption uninvited = new(
        "--oidc-role",
        "ROLE",
        "viewer or member: admits everyone whom the provider knows, without an invitation."
    );

    public AccessArguments(Command command) =>
        Array.ForEach<Option>(
            [signIn, publicUrl, proxy, rate, authority, clientId, clientSecret, uninvited],
            command.Add
        );

    public static SettingOption PublicUrlOption() =>
        new("--public-url", "URL", "The address that browsers use, with any path prefix.");

    /// <summary>Its path ends in a slash.</summary>
    public static Uri? Url(ParseResult parsed, SettingOption option) =>
        option.Value(parsed) is not { } text ? null
        : Uri.TryCreate($"{text.TrimEnd('/')}/", UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" }
        && !url.AbsolutePath.Contains("//", StringComparison.Ordinal)
            ? url
        : throw new InputException(
            $"{option.Name} {InputException.Quote(text)} is not an address such as https://example.org/lab."
        );

    public AccessOptions Read(ParseResult parsed, ListenAddresses addresses)
    {
        var url = Url(parsed, publicUrl);
        var provider = Provider(parsed);
        var proxies = (proxy.Value(parsed) ?? "")
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(Network)
            .ToList();
        var needsSignIn =
            parsed.GetValue(signIn)
            || !addresses.AreLoopback
            || url is not null
            || provider is not null
            || proxies.Count > 0;
        return new AccessOptions
        {
            NeedsSignIn = needsSignIn,
            PublicUrl = url,
            Proxies = proxies,
            Provider = provider,
            RequestsPerSecond = (parsed.GetValue(rate) ?? (needsSignIn ? TeamRate : LocalRate))
                is >= 1
                    and <= MaxRate
                    and var count
                ? count
                : throw new InputException($"{rate.Name} takes 1 to {MaxRate}."),
        };
    }

    private static IPNetwork Network(string text) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) ? new IPNetwork(address, 8 * address.GetAddressBytes().Length)
        : throw new InputException(
            $"--proxy {InputException.Quote(text)} is not an address such as 192.0.2.1, or a network such as 192.0.2.0/24."
        );

    private OpenIdProvider? Provider(ParseResult parsed) =>
        (Url(parsed, authority), clientId.Value(parsed), clientSecret.Value(parsed), uninvited.Value(parsed)) switch
        {
            (null, null, null, null) => null,
            (null, _, _, _) or (_, null, _, _) => throw new InputException(
                $"OpenID Connect needs both {authority.Name} and {clientId.Name}."
            ),
            ({ Scheme: "http", IsLoopback: false }, _, _, _) => throw new InputException(
                $"{authority.Name} must start with https://."
            ),
            (_, _, _, not (null or "viewer" or "member")) => throw new InputException(
                $"{uninvited.Name} is viewer or member."
            ),
            var (url, id, secret, role) => new OpenIdProvider(url, id, secret, role is null ? null : Roles.Parse(role)),
        };
}
