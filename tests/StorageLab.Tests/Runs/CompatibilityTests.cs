using System.IO.Compression;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.DependencyInjection;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Backups;
using StorageLab.Runs.Bundles;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Sweeps;

namespace StorageLab.Tests.Runs;

/// <summary>Each folder in tests/Stored holds one sweep as a release stored it: in a backup, a bundle, and a team's installation on each database. They never change.</summary>
[Collection(nameof(Installation))]
public sealed class CompatibilityTests(PostgresCluster cluster)
{
    private static readonly string Stored = Path.Combine(Prerequisites.Checkout, "tests", "Stored");

    public static MatrixTheoryData<string, bool> Releases =>
        new(Directory.GetDirectories(Stored).Select(path => Path.GetFileName(path)), [false, true]);

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_releases_data_folder_opens_whole(string release, bool onPostgres)
    {
        using var unpacked = new TempFolder();
        using var lab = new Installation(postgres: cluster.NewDatabaseIf(onPostgres));
        ZipFile.ExtractToDirectory(Path.Combine(Stored, release, "data.zip"), unpacked.Root);
        Assert.Empty(Backup.Restore(lab.Folder, unpacked.Root, replaces: false).Missing);
        AssertWhole(lab);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_releases_bundle_opens_whole(string release, bool onPostgres)
    {
        using var lab = new Installation(postgres: cluster.NewDatabaseIf(onPostgres));
        await using var bundle = File.OpenRead(Path.Combine(Stored, release, "bundle.zip"));
        await lab.Get<BundleImporter>().ImportAsync(bundle, importedBy: null, Wait.Token);
        AssertWhole(lab);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_releases_installation_opens_in_place_with_its_password_token_and_share_link(
        string release,
        bool onPostgres
    )
    {
        var postgres = cluster.NewDatabaseIf(onPostgres);
        using var lab = new Installation(postgres: postgres, fill: folder =>
        {
            ZipFile.ExtractToDirectory(
                Path.Combine(Stored, release, onPostgres ? "team-postgres.zip" : "team-sqlite.zip"),
                folder
            );
            if (postgres is not null)
            {
                PostgresCluster.Execute(postgres, File.ReadAllText(Path.Combine(folder, "dump.sql")));
            }
        });
        AssertWhole(lab);
        var secrets = await File.ReadAllLinesAsync(Path.Combine(lab.Folder.Root, "secrets.txt"), Wait.Token);
        var account = lab.Get<ApiTokens>().FindByHash(Credential.HashOf(secrets[1]))!.Account!;
        await using var scope = lab.Host.Services.CreateAsyncScope();
        Assert.Equal(
            (Role.Administrator, true),
            (
                account.Role,
                await scope
                    .ServiceProvider.GetRequiredService<UserManager<Account>>()
                    .CheckPasswordAsync(account, secrets[0])
            )
        );
        List<string> swept = [.. lab.Get<RunStore>().List(new(), 0, 10).Runs.Select(run => run.Id)];
        Assert.Equal(4, swept.Count);
        Assert.Equal(
            swept,
            lab.Get<ShareLinks>()
                .Shown(lab.Get<ShareLinks>().FindByHash(Credential.HashOf(secrets[2]))!, [lab.Submit(), "\0", .. swept])
        );
    }

    private static void AssertWhole(Installation lab)
    {
        var sweep = Assert.Single(lab.Get<SweepStore>().List(0, 10));
        Assert.Equal(["3", "4"], Assert.Single(sweep.ReadGrid().Axes).Values);
        Assert.Equal(4, lab.Get<SweepStore>().Analyse(sweep, "updates", null).Mean(1)?.Value);
        var run = Assert.Single(
            lab.Get<RunStore>().List(new() { Query = "tag:kept replicas=3 updates=4" }, 0, 10).Runs
        );
        Assert.Equal(("Größe", 4), (run.Notes, lab.Get<RunStore>().ResultOf(run)!.Metrics["updates"].Value));
        using var trace = new StreamReader(lab.Get<DatasetStore>().Resolve(Assert.Single(run.Inputs).DatasetId).Open());
        Assert.Equal("time,file\n0,a\n1,a\n1.5,a\n4,a\n", trace.ReadToEnd());
    }
}
