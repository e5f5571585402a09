using StorageLab.App.Tests.Harness;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Tests;

[Trait(Category.Name, Category.EndToEnd)]
public sealed class BackupTests(PostgresCluster cluster)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true, Traits = [Category.Name, Category.Postgres])]
    public async Task A_running_server_is_backed_up_and_restored_and_the_restore_is_undone(bool onPostgres)
    {
        await using var server = new Server { Postgres = cluster.NewDatabaseIf(onPostgres) };
        await server.InitializeAsync();
        using var folder = new TempFolder();
        var backup = folder.PathOf("backup");
        var trace = await server.UploadAsync("kept.csv", "time,file\n0,a\n1,a\n3,a\n");
        var keptRun = await server.RunToEndAsync("burst-model");
        var fileName = keptRun["result"]!["files"]![0]!["name"];
        var fileLink = $"api/runs/{keptRun.Id()}/files/{fileName}";
        var fileContent = await server.GetBytesAsync(fileLink);
        await BackUpOneRunAsync(server, backup);

        // After the backup, the dataset and the result's file are lost, and a run is added.
        using var deletion = await server.Http.DeleteAsync($"api/datasets/{trace}", Wait.Token);
        Directory.Delete(Path.Combine(server.DataPath, "results"), recursive: true);
        var laterRun = await server.RunToEndAsync("transfer-rate");

        var replacedDatabase = await RestoreAsync(server, backup);
        Assert.DoesNotContain(laterRun.Id(), await server.GetTextAsync("api/runs"), StringComparison.Ordinal);
        Assert.Equal(fileContent, await server.GetBytesAsync(fileLink));
        var runOnRestoredTrace = await server.RunToEndAsync("conflicts", new { trace, propagation_rates_per_s = 1 });
        Assert.Equal("succeeded", runOnRestoredTrace.Status());

        var undoing = Backup.Restore(server.Folder, replacedDatabase, replaces: true);
        Assert.Equal(2, undoing.Runs);

        await AssertUnsoundSourcesAreRefusedAsync(server.Folder, backup, trace);
        Assert.Contains(laterRun.Id(), await server.GetTextAsync("api/runs"), StringComparison.Ordinal);
        Assert.Empty(server.Log);
    }

    private static async Task BackUpOneRunAsync(Server server, string backup)
    {
        var result = await Product.RunAsync(["backup", backup, .. server.DataOptions]);
        Assert.Equal(0, result.ExitCode);
        Assert.Equal("Backed up 1 run.\n", result.Output);
        Assert.Equal("", result.Error);

        AssertRefused("exists already", () => Backup.Take(server.Folder, backup));
    }

    /// <summary>Returns the path of the replaced database's copy, from the command that undoes the restore.</summary>
    private static async Task<string> RestoreAsync(Server server, string backup)
    {
        AssertRefused("Add --replace", () => Backup.Restore(server.Folder, backup, replaces: false));

        var result = await Product.RunAsync(["restore", backup, "--replace", .. server.DataOptions]);
        Assert.Equal(0, result.ExitCode);
        return result.Output.Split("restore ")[1].Trim();
    }

    private static async Task AssertUnsoundSourcesAreRefusedAsync(DataFolder data, string backup, string datasetId)
    {
        var datasetFile = Path.Combine(backup, "datasets", datasetId[..2], datasetId);
        await File.AppendAllTextAsync(datasetFile, "9,a\n", Wait.Token);

        AssertRefused("does not match its hash", () => Backup.Restore(data, backup, replaces: true));
        AssertRefused("Nothing was restored", () => Backup.Restore(data, datasetFile, replaces: true));
    }

    private static void AssertRefused(string reason, Func<BackupOutcome> work)
    {
        var refusal = Assert.Throws<InputException>(work);
        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }
}
