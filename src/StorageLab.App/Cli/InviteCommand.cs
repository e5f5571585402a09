using System.CommandLine;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Cli;

/// <summary>Gives whoever runs the server a way in when no administrator can sign in.</summary>
internal sealed class InviteCommand : Command
{
    private readonly Option<string> role = new("--role")
    {
        Description = "viewer, member or administrator. [default: member]",
        HelpName = "ROLE",
    };
    private readonly Option<string> reset = new("--reset")
    {
        Description = "Give this account a new password instead.",
        HelpName = "NAME",
    };
    private readonly SettingOption publicUrl = AccessArguments.CreatePublicUrlOption();
    private readonly DataOptions data;

    public InviteCommand()
        : base("invite", $"Print a link that makes one account, within {Invitations.Days} days.")
    {
        Add(role);
        Add(reset);
        Add(publicUrl);
        data = new DataOptions(this);
        SetAction(Execute);
    }

    private void Execute(ParseResult parsed)
    {
        var folder = data.ReadFolder(parsed);
        var site = publicUrl.ReadUrl(parsed) ?? new Uri(ServeCommand.DefaultUrl);
        var accountToReset = parsed.GetValue(reset);
        var roleName = parsed.GetValue(role);
        if (accountToReset is not null && roleName is not null)
        {
            throw new InputException("--reset keeps the account's role, so it takes no --role.");
        }

        var invitedRole = roleName is null ? Role.Member : Roles.Parse(roleName);
        var invitations = new Invitations(RunServices.OpenExisting(folder), TimeProvider.System);
        var secret = accountToReset is null
            ? invitations.Invite(invitedRole, "", by: null)
            : invitations.Reset(accountToReset, by: null);
        Console.WriteLine(new Uri(site, Links.Join(secret)).AbsoluteUri);
    }
}
