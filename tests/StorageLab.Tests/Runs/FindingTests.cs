using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;

namespace StorageLab.Tests.Runs;

public sealed class FindingTests : IDisposable
{
    private readonly Installation lab = new();

    public FindingTests()
    {
        foreach (var replicas in (string[])["10", "9", "2"])
        {
            lab.Submit("conflicts", ("replicas", replicas));
        }

        lab.Get<RunEditor>().Edit(lab.Submit("transfer-rate", ("drive", "st11200")), new("Größe 100%", "for the TALK", ["Big Disks", "a"], IsStarred: true));
        lab.Get<RunEditor>().Edit(lab.Submit("conflicts", ("replicas", "3")), new(IsArchived: true));
    }

    public void Dispose() => lab.Dispose();

    [Fact]
    public void A_search_finds_by_number_word_tag_and_star()
    {
        foreach (var (query, numbers) in new[]
        {
            ("", "4321"), ("replicas > 9", "1"), ("params.replicas>=9 and replicas!=10", "2"), ("replicas<3.5 is:archived", "5"), ("drive = ST11200", "4"), ("GRÖßE talk", "4"), ("%", "4"), ("_%", ""),
            ("tag:\"big disks\" is:starred", "4"), ("tag:big", ""), ("#2", "2"), ("shared-files", "321"), ("\"'; DROP TABLE Runs\"", ""),
        })
        {
            Assert.Equal((query, numbers), (query, List(new() { Query = query })));
        }
    }

    [Fact]
    public void A_search_that_cannot_be_understood_says_so()
    {
        foreach (var (query, cause) in new[] { ("replica > 2", "No run has"), ("replicas > 2ms", "not a number"), ("replicas >", "value is needed"), ("a or b", "no 'or'"), ("> 2", "no filter"), ("is:big", "starred"), ("drive > 2", "is text") })
        {
            Assert.Contains(cause, Assert.Throws<InputException>(() => List(new() { Query = query })).Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Values_sort_as_numbers_across_pages_and_runs_without_one_come_last()
    {
        Assert.Equal("1234", List(new() { Sort = "-replicas" }));
        Assert.All(Enumerable.Range(0, 5), skip => Assert.Equal(string.Concat("3214".Skip(skip).Take(2)), List(new() { Sort = "replicas" }, skip, 2)));
    }

    [Fact]
    public async Task Runs_from_before_the_index_are_found_after_the_migration_and_its_backup_restores()
    {
        using (var db = lab.Get<IDbContextFactory<StorageLabDb>>().CreateDbContext())
        {
            db.GetService<IMigrator>().Migrate("DatasetColumns");
        }

        await lab.Host.Services.PrepareRunsAsync(Wait.Token);
        Assert.Equal("21", List(new() { Query = "replicas > 5 conflicts" }));
        Assert.Equal(5, StorageLab.Runs.Backups.Backup.Restore(lab.Folder, Assert.Single(Directory.GetFiles(lab.Folder.Backups, "*-before-migration.db")), replaces: true).Runs);
        Assert.Equal("21", List(new() { Query = "replicas > 5 conflicts" }));
    }

    private string List(RunFilter filter, int skip = 0, int take = 10) => string.Concat(lab.Get<RunStore>().List(filter, skip, take).Runs.Select(run => run.Number));
}
