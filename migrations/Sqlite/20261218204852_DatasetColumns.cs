using Microsoft.EntityFrameworkCore.Migrations;

namespace StorageLab.Migrations.Sqlite;

/// <inheritdoc />
public partial class DatasetColumns : Migration
{
    /// <inheritdoc />
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.AddColumn<string>(name: "Columns", table: "Datasets", type: "TEXT", nullable: true);
    }

    /// <inheritdoc />
    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropColumn(name: "Columns", table: "Datasets");
    }
}
