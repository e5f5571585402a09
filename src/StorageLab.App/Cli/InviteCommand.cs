using System.CommandLine;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Cli;

/// <summary>The way in for whoever runs the server, when no administrator can sign in.</summary>
internal static class InviteCommand
{
    public static Command Create()
    {
        var role = new Option<string>("--role")
        {
            Description = "viewer, member or administrator. [default: member]",
            HelpName = "ROLE",
        };
        var reset = new Option<string>("--reset")
        {
            Description = "Give this account a new password instead.",
            HelpName = "NAME",
        };
        var site = AccessArguments.PublicUrlOption();
        var command = new Command("invite", $"Print a link that makes one account, within {Invitations.Days} days.")
        {
            role,
            reset,
            site,
        };
        var data = new DataOptions(command);
        command.SetAction(parsed =>
        {
            var folder = data.Folder(parsed);
            var name = parsed.GetValue(reset);
            var url = AccessArguments.Url(parsed, site) ?? new Uri(ServeCommand.DefaultUrl);
            var wanted =
                name is not null && parsed.GetValue(role) is not null
                    ? throw new InputException("--reset keeps the account's role, so it takes no --role.")
                    : Roles.Parse(parsed.GetValue(role) ?? Role.Member.Name());
            var invitations = new Invitations(RunServices.OpenExisting(folder), TimeProvider.System);
            Console.WriteLine(
                new Uri(
                    url,
                    Links.Join(
                        name is null ? invitations.Invite(wanted, "", by: null) : invitations.Reset(name, by: null)
                    )
                ).AbsoluteUri
            );
        });
        return command;
    }
}
