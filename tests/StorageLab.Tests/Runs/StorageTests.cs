using System.IO.Pipelines;
using System.Security.Cryptography;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Experiments.Samples;
using StorageLab.Runs;
using StorageLab.Runs.Backups;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;

namespace StorageLab.Tests.Runs;

[Collection(nameof(Installation))]
public sealed class StorageTests : IDisposable
{
    private readonly Installation lab = new();

    private DatasetStore Datasets => lab.Get<DatasetStore>();

    public void Dispose() => lab.Dispose();

    [Fact]
    public async Task The_same_content_is_stored_once_under_its_hash_whatever_its_name()
    {
        var content = "time,op\n0,R\n1,W\n"u8.ToArray();
        var first = await Datasets.AddAsync("../../etc/first\n.csv", new MemoryStream(content), Wait.Token);
        var second = await Datasets.AddAsync("second.csv", new MemoryStream(content), Wait.Token);

        Assert.Equal(
            (Convert.ToHexStringLower(SHA256.HashData(content)), "first.csv", "table"),
            (first.Dataset.Id, first.Dataset.Name, first.Dataset.Format)
        );
        Assert.Equal((true, false, first.Dataset.Id), (first.IsNew, second.IsNew, second.Dataset.Id));
        Assert.Equal(content, File.ReadAllBytes(lab.Folder.Content(first.Dataset.Sha256)));
        Assert.Equal(2, Datasets.Preview(first.Dataset).Records!.Rows.Count);
    }

    [Fact]
    public async Task A_file_that_cannot_be_read_is_kept_with_the_reason()
    {
        var (dataset, _) = await Datasets.AddAsync("odd.txt", new MemoryStream("5 R\n9 W\n"u8.ToArray()), Wait.Token);
        Assert.Contains("no trace format", Datasets.Preview(dataset).Problem);
        Assert.Equal(
            RunStatus.Queued,
            lab.Find(lab.Submit("idle-gaps", ("trace", dataset.Id), ("columns", "time,op"))).Status
        );
    }

    [Fact]
    public async Task An_upload_that_breaks_off_leaves_nothing()
    {
        var pipe = new Pipe();
        await pipe.Writer.WriteAsync("time\n1\n"u8.ToArray(), Wait.Token);
        await pipe.Writer.CompleteAsync(new IOException("reset"));

        await Assert.ThrowsAsync<IOException>(() => Datasets.AddAsync("half.csv", pipe.Reader.AsStream(), Wait.Token));
        Assert.Empty(Directory.GetFiles(lab.Folder.Incoming));
        Assert.All(Datasets.List(), dataset => Assert.True(dataset.IsSample));
    }

    [Fact]
    public void Samples_are_installed_readable_and_labelled()
    {
        Assert.Equal(
            SampleCatalogue.All.Select(sample => sample.Id).Order(),
            Datasets.List().Select(dataset => dataset.Id).Order()
        );
        Assert.All(Datasets.List().Select(Datasets.Preview), preview =>
        {
            Assert.Null(preview.Problem);
            Assert.Empty(preview.Warnings);
            Assert.All(preview.Lines.Take(1), line => Assert.Contains("Synthetic", line));
        });
    }

    [Fact]
    public void A_submission_that_would_overfill_the_queue_is_refused_whole()
    {
        using var small = new Installation(new() { MaxQueued = 2 });
        small.Submit();
        Assert.Throws<InputException>(() =>
            small
                .Get<StorageLab.Runs.Sweeps.SweepDispatcher>()
                .Submit("conflicts", new Dictionary<string, string> { ["replicas"] = "2,3" })
        );
        small.Submit();
        Assert.StartsWith(
            "At most 2 runs may wait",
            Assert.Throws<InputException>(() => small.Submit()).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_backup_restores_over_a_database_that_cannot_be_opened_which_is_kept()
    {
        using var ruined = new TempFolder();
        var folder = new DataFolder(ruined.Root);
        var id = lab.Submit();
        File.WriteAllText(folder.Database, "What is left of a database.");
        Assert.Contains(
            "is damaged. Add --replace",
            Assert.Throws<InputException>(() => Backup.Restore(folder, lab.Folder.Root, replaces: false)).Message,
            StringComparison.Ordinal
        );
        Backup.Restore(folder, lab.Folder.Root, replaces: true);
        using var db = StorageLabDb.OpenFile(folder.Database);
        Assert.Equal(
            (id, "What is left of a database."),
            (db.Runs.Single().Id, File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Backups))))
        );
    }

    // A database has a -wal file for as long as a connection to it is open.
    [Fact]
    public void A_backup_closes_its_own_database_and_no_other()
    {
        using var other = new Installation();
        using var place = new TempFolder();
        other.Submit();
        Backup.Take(lab.Folder, place.PathOf("backup"));
        Assert.Equal(
            (false, true),
            (
                File.Exists($"{new DataFolder(place.PathOf("backup")).Database}-wal"),
                File.Exists($"{other.Folder.Database}-wal")
            )
        );
    }

    [Fact]
    public void The_migrations_match_the_model()
    {
        using var db = lab.Get<IDbContextFactory<StorageLabDb>>().CreateDbContext();
        Assert.False(db.Database.HasPendingModelChanges());
    }

    [Fact]
    public async Task A_database_of_a_newer_version_is_refused()
    {
        using var db = lab.Get<IDbContextFactory<StorageLabDb>>().CreateDbContext();
        db.Database.ExecuteSqlRaw("INSERT INTO __EFMigrationsHistory VALUES ('99990101000000_Future', '99')");
        Assert.Contains(
            "newer StorageLab",
            (await Assert.ThrowsAsync<InputException>(() => lab.Host.Services.PrepareRunsAsync(Wait.Token))).Message
        );
    }
}
