using Microsoft.Extensions.DependencyInjection;
using StorageLab.Runs;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Tests.Harness;

/// <summary>An installation with its tables and samples and nothing else. A copy spares each server nearly half of its start.</summary>
internal static class Template
{
    private static readonly Lazy<Task<string>> Root = new(async () =>
    {
        var folder = new TempFolder();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        await using var services = new ServiceCollection()
            .AddRuns(new DataFolder(folder.Root), new())
            .BuildServiceProvider();
        await services.PrepareRunsAsync();
        return folder.Root;
    });

    public static async Task CopyToAsync(DataFolder folder)
    {
        var root = await Root.Value;
        lock (Root)
        {
            Backup.Restore(folder, root, replaces: false);
        }
    }
}
