using StorageLab.App.Cli;

return await CommandLine.RunAsync(args);
