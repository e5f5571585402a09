using System.CommandLine;
using StorageLab.Core;

namespace StorageLab.App.Cli.DosFs;

/// <summary>The option --owner, which gives a user and a group as numbers.</summary>
internal sealed class OwnerOption : Option<string?>
{
    public OwnerOption(string description)
        : base("--owner")
    {
        Description = description;
        HelpName = "USER:GROUP";
    }

    /// <summary>Returns the ids, or null if the option is not given.</summary>
    /// <exception cref="InputException">The value is not two numbers of 16 bits.</exception>
    public (uint Owner, uint Group)? Read(ParseResult parsed)
    {
        if (parsed.GetValue(this) is not { } text)
        {
            return null;
        }

        var parts = text.Split(':');
        if (parts.Length == 2 && ushort.TryParse(parts[0], out var owner) && ushort.TryParse(parts[1], out var group))
        {
            return (owner, group);
        }

        throw new InputException(
            $"--owner takes two numbers up to 65535, such as 1000:100, not {InputException.Quote(text)}."
        );
    }
}
