using Microsoft.EntityFrameworkCore.Design;
using StorageLab.Runs.Model;

namespace StorageLab.Migrations.Sqlite;

/// <summary>Lets <c>dotnet ef</c> build the model without starting the app.</summary>
internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<StorageLabDb>
{
    public StorageLabDb CreateDbContext(string[] args) => StorageLabDb.OpenFile(":memory:");
}
