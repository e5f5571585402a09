using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;

namespace StorageLab.Tests.Runs;

[Collection(nameof(Installation))]
public sealed class SqliteFindingTests() : FindingTests(null)
{
    [Fact]
    public async Task Runs_from_before_the_index_are_found_after_the_migration_and_its_backup_restores()
    {
        using (var db = Site.Get<IDbContextFactory<StorageLabDb>>().CreateDbContext())
        {
            db.GetService<IMigrator>().Migrate("DatasetColumns");
        }

        await Site.Host.Services.PrepareRunsAsync(Wait.Token);
        Assert.Equal("21", List(new() { Query = "replicas > 5 conflicts" }));
        Assert.Equal(
            5,
            StorageLab
                .Runs.Backups.Backup.Restore(
                    Site.Folder,
                    Assert.Single(Directory.GetFiles(Site.Folder.Backups, "*-before-migration.db")),
                    replaces: true
                )
                .Runs
        );
        Assert.Equal("21", List(new() { Query = "replicas > 5 conflicts" }));
    }
}

[Collection(nameof(Installation))]
public sealed class PostgresFindingTests(PostgresCluster cluster) : FindingTests(cluster.NewDatabase());

public abstract class FindingTests : IDisposable
{
    protected FindingTests(string? postgres)
    {
        Site = new Installation(postgres: postgres);
        foreach (var replicas in (string[])["10", "9", "2"])
        {
            Site.Submit("conflicts", ("replicas", replicas));
        }

        Site.Get<RunEditor>()
            .Edit(
                Site.Submit("transfer-rate", ("drive", "st11200")),
                new("Größe 100%", "for the TALK", ["Big Disks", "a"], IsStarred: true)
            );
        Site.Get<RunEditor>().Edit(Site.Submit("conflicts", ("replicas", "3")), new(IsArchived: true));
    }

    private protected Installation Site { get; }

    public void Dispose()
    {
        Site.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void A_search_finds_by_number_word_tag_and_star()
    {
        foreach (
            var (query, numbers) in new[]
            {
                ("", "4321"),
                ("replicas > 9", "1"),
                ("params.replicas>=9 and replicas!=10", "2"),
                ("replicas<3.5 is:archived", "5"),
                ("drive = ST11200", "4"),
                ("GRÖßE talk", "4"),
                ("%", "4"),
                ("_%", ""),
                ("tag:\"big disks\" is:starred", "4"),
                ("tag:big", ""),
                ("#2", "2"),
                ("shared-files", "321"),
                ("\"'; DROP TABLE Runs\"", ""),
            }
        )
        {
            Assert.Equal((query, numbers), (query, List(new() { Query = query })));
        }
    }

    [Fact]
    public void A_search_that_cannot_be_understood_says_so()
    {
        foreach (
            var (query, cause) in new[]
            {
                ("replica > 2", "No run has"),
                ("replicas > 2ms", "not a number"),
                ("replicas >", "value is needed"),
                ("a or b", "no 'or'"),
                ("> 2", "no filter"),
                ("is:big", "starred"),
                ("drive > 2", "is text"),
            }
        )
        {
            Assert.Contains(
                cause,
                Assert.Throws<InputException>(() => List(new() { Query = query })).Message,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public void Values_sort_as_numbers_across_pages_and_runs_without_one_come_last()
    {
        Assert.Equal("1234", List(new() { Sort = "-replicas" }));
        Assert.All(Enumerable.Range(0, 5), skip =>
            Assert.Equal(string.Concat("3214".Skip(skip).Take(2)), List(new() { Sort = "replicas" }, skip, 2))
        );
    }

    [Fact]
    public void Any_text_can_be_stored_and_searched_for()
    {
        var id = Site.Submit("conflicts");
        Site.Get<RunEditor>().Edit(id, new("nul\0byte", "half \ud800 a pair, a back\\slash"));
        Assert.Equal(
            ("6", "6", ""),
            (List(new() { Query = "nul\0byte" }), List(new() { Query = "k\\s" }), List(new() { Experiment = "\0" }))
        );
        Assert.Empty(Site.Get<RunStore>().FindAll(["\0"]));
    }

    protected string List(RunFilter filter, int skip = 0, int take = 10) =>
        string.Concat(Site.Get<RunStore>().List(filter, skip, take).Runs.Select(run => run.Number));
}
