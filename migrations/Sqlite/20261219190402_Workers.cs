using Microsoft.EntityFrameworkCore.Migrations;

namespace StorageLab.Migrations.Sqlite;

/// <inheritdoc />
public partial class Workers : Migration
{
    /// <inheritdoc />
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.AddColumn<string>(name: "WorkerId", table: "Runs", type: "TEXT", nullable: true);

        migrationBuilder.CreateTable(
            name: "FolderMark",
            columns: table => new { Id = table.Column<string>(type: "TEXT", nullable: false) },
            constraints: table =>
            {
                table.PrimaryKey("PK_FolderMark", x => x.Id);
            }
        );

        migrationBuilder.CreateTable(
            name: "Workers",
            columns: table => new
            {
                Id = table.Column<string>(type: "TEXT", nullable: false),
                Machine = table.Column<string>(type: "TEXT", nullable: false),
                ProcessId = table.Column<int>(type: "INTEGER", nullable: false),
                IsDashboard = table.Column<bool>(type: "INTEGER", nullable: false),
                Slots = table.Column<int>(type: "INTEGER", nullable: false),
                Version = table.Column<string>(type: "TEXT", nullable: false),
                StartedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
                SeenAt = table.Column<DateTime>(type: "TEXT", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Workers", x => x.Id);
            }
        );
    }

    /// <inheritdoc />
    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropTable(name: "FolderMark");

        migrationBuilder.DropTable(name: "Workers");

        migrationBuilder.DropColumn(name: "WorkerId", table: "Runs");
    }
}
