using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using StorageLab.Core;

namespace StorageLab.App.Cli;

internal static class CommandLine
{
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(string[] args)
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        var root = new RootCommand(
            "StorageLab: simulate disks and file systems on your own I/O traces. Without a command it serves the dashboard."
        )
        {
            ServeCommand.AddTo(new Command("serve", "Serve the dashboard and work through its queue.")),
            ServeCommand.Worker(),
            WorkOptions.Host(),
            ExperimentsCommand.Create(),
            RunCommand.Create(),
            SweepCommand.Create(),
            ReproduceCommand.Create(),
            InviteCommand.Create(),
            BackupCommands.Take(),
            BackupCommands.Restore(),
            BackupCommands.CopyToPostgres(),
            DrivesCommand.Create(),
            MeasureCommand.Create(),
            DosFs.VolumeCommands.Create(),
        };
        ServeCommand.AddTo(root);

        // A value that starts with @ is a value, not the name of a file with more arguments.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            return parsed.Errors.Count > 0
                    ? throw new InputException($"{parsed.Errors[0].Message} See storagelab --help.")
                : parsed.CommandResult != parsed.RootCommandResult
                && parsed
                    .RootCommandResult.Children.OfType<OptionResult>()
                    .FirstOrDefault(given => !given.Implicit && !given.Option.Recursive)
                    is { } misplaced
                    ? throw new InputException($"{misplaced.Option.Name} must come after the command's name.")
                : await parsed.InvokeAsync(
                    new InvocationConfiguration
                    {
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                    }
                );
        }
        catch (InputException fault)
        {
            await Console.Error.WriteLineAsync($"storagelab: {Terminal.Printable(fault.Message)}");
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
    }
}
