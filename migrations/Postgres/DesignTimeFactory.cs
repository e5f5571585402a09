using Microsoft.EntityFrameworkCore.Design;
using StorageLab.Runs;
using StorageLab.Runs.Model;

namespace StorageLab.Migrations.Postgres;

/// <summary>
/// Lets <c>dotnet ef</c> build the model without starting the app. Adding a migration opens no connection, so the
/// database that is named here need not exist.
/// </summary>
internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<StorageLabDb>
{
    public StorageLabDb CreateDbContext(string[] args) =>
        StorageLabDb.Open(new DataFolder(".") { Postgres = "Database=unused" });
}
