using System.CommandLine;
using StorageLab.Core;

namespace StorageLab.App.Cli;

/// <summary>An option that the environment may give instead: STORAGELAB_PUBLIC_URL for --public-url. Help does not show its value, which may be a secret.</summary>
internal sealed class SettingOption : Option<string>
{
    public SettingOption(string name, string helpName, string description)
        : base(name)
    {
        (HelpName, Description) = (helpName, $"{description} Also {Variable}.");
    }

    private string Variable => $"STORAGELAB_{Name[2..].Replace('-', '_').ToUpperInvariant()}";

    /// <summary>An empty variable counts as unset, since Compose passes one on for every setting that is not given.</summary>
    public string? Value(ParseResult parsed) =>
        parsed.GetValue(this) is ""
            ? throw new InputException($"{Name} is empty.")
            : parsed.GetValue(this)
                ?? (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } text ? text : null);
}
