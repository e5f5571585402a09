using StorageLab.App.Tests.Harness;
using StorageLab.Core;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Tests;

public sealed class BackupTests(PostgresCluster cluster)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_running_server_is_backed_up_and_restored_and_the_restore_is_undone(bool onPostgres)
    {
        await using var server = new Server { Postgres = cluster.NewDatabaseIf(onPostgres) };
        await server.InitializeAsync();
        using var folder = new TempFolder();
        var data = server.Folder;
        var backup = folder.PathOf("backup");
        var trace = await server.UploadAsync("kept.csv", "time,file\n0,a\n1,a\n3,a\n");
        var kept = await server.WhenEndedAsync(await server.SubmitAsync("burst-model"));
        var fileLink = $"api/runs/{kept["id"]}/files/{kept["result"]!["files"]![0]!["name"]}";
        var file = await server.Http.GetByteArrayAsync(fileLink, Wait.Token);
        Task<(int Exit, string Output, string Error)> RunAsync(params string[] arguments) =>
            Product.RunAsync([.. arguments, .. server.DataOptions]);
        Assert.Equal((0, "Backed up 1 run.\n", ""), await RunAsync("backup", backup));
        Assert.Contains("exists already", Refusal(() => Backup.Take(data, backup)), StringComparison.Ordinal);

        using var deleted = await server.Http.DeleteAsync($"api/datasets/{trace}", Wait.Token);
        Directory.Delete(Path.Combine(server.Data, "results"), recursive: true);
        var later = (string)(await server.WhenEndedAsync(await server.SubmitAsync("transfer-rate")))["id"]!;
        Assert.Contains(
            "Add --replace",
            Refusal(() => Backup.Restore(data, backup, replaces: false)),
            StringComparison.Ordinal
        );
        var (exit, output, _) = await RunAsync("restore", backup, "--replace");
        Assert.Equal(0, exit);
        Assert.DoesNotContain(
            later,
            await server.Http.GetStringAsync("api/runs", Wait.Token),
            StringComparison.Ordinal
        );
        Assert.Equal(file, await server.Http.GetByteArrayAsync(fileLink, Wait.Token));
        Assert.Equal(
            "succeeded",
            (string?)
                (
                    await server.WhenEndedAsync(
                        await server.SubmitAsync("conflicts", new { trace, propagation_rates_per_s = 1 })
                    )
                )["status"]
        );

        Assert.Equal(2, Backup.Restore(data, output.Split("restore ")[1].Trim(), replaces: true).Runs);
        var content = Path.Combine(backup, "datasets", trace[..2], trace);
        await File.AppendAllTextAsync(content, "9,a\n", Wait.Token);
        Assert.Contains(
            "does not match its hash",
            Refusal(() => Backup.Restore(data, backup, replaces: true)),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Nothing was restored",
            Refusal(() => Backup.Restore(data, content, replaces: true)),
            StringComparison.Ordinal
        );
        Assert.Contains(later, await server.Http.GetStringAsync("api/runs", Wait.Token), StringComparison.Ordinal);
        Assert.Empty(server.Complaints);
    }

    private static string Refusal(Func<BackupOutcome> work) => Assert.Throws<InputException>(work).Message;
}
