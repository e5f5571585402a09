using System.CommandLine;
using StorageLab.Core;

namespace StorageLab.App.Cli;

/// <summary>
/// An option that an environment variable may give instead, such as STORAGELAB_PUBLIC_URL for --public-url. The help
/// does not show the variable's value, which may be a secret.
/// </summary>
internal sealed class SettingOption : Option<string>
{
    public SettingOption(string name, string helpName, string description)
        : base(name)
    {
        HelpName = helpName;
        Description = $"{description} Also {VariableName}.";
    }

    private string VariableName => "STORAGELAB_" + Name["--".Length..].Replace('-', '_').ToUpperInvariant();

    /// <summary>Returns the option's value, or else the variable's, or null if neither is set.</summary>
    /// <exception cref="InputException">The option is given with an empty value.</exception>
    public string? Read(ParseResult parsed)
    {
        var given = parsed.GetValue(this);
        if (given is "")
        {
            throw new InputException($"{Name} is empty.");
        }

        if (given is not null)
        {
            return given;
        }

        // An empty variable counts as unset, since Compose passes one on for every setting that is not given.
        var variable = Environment.GetEnvironmentVariable(VariableName);
        return string.IsNullOrEmpty(variable) ? null : variable;
    }

    /// <summary>Returns the value as a URL whose path ends in a slash, or null if it is not set.</summary>
    /// <exception cref="InputException">The value is not the plain address of a site.</exception>
    public Uri? ReadUrl(ParseResult parsed)
    {
        if (Read(parsed) is not { } text)
        {
            return null;
        }

        if (!Uri.TryCreate($"{text.TrimEnd('/')}/", UriKind.Absolute, out var url) || !IsSiteAddress(url))
        {
            throw new InputException(
                $"{Name} {InputException.Quote(text)} is not an address such as https://example.org/lab."
            );
        }

        return url;
    }

    private static bool IsSiteAddress(Uri url) =>
        url is { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" }
        && !url.AbsolutePath.Contains("//", StringComparison.Ordinal);
}
