using Microsoft.EntityFrameworkCore.Migrations;

namespace StorageLab.Migrations.Sqlite;

/// <inheritdoc />
public partial class Sweeps : Migration
{
    /// <inheritdoc />
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.AddColumn<string>(
            name: "Fingerprint",
            table: "Runs",
            type: "TEXT",
            nullable: false,
            defaultValue: ""
        );

        migrationBuilder.AddColumn<DateTime>(name: "ImportedAt", table: "Runs", type: "TEXT", nullable: true);

        migrationBuilder.AddColumn<bool>(
            name: "IsArchived",
            table: "Runs",
            type: "INTEGER",
            nullable: false,
            defaultValue: false
        );

        migrationBuilder.AddColumn<bool>(
            name: "IsBatch",
            table: "Runs",
            type: "INTEGER",
            nullable: false,
            defaultValue: false
        );

        migrationBuilder.AddColumn<bool>(
            name: "IsStarred",
            table: "Runs",
            type: "INTEGER",
            nullable: false,
            defaultValue: false
        );

        migrationBuilder.AddColumn<string>(
            name: "Notes",
            table: "Runs",
            type: "TEXT",
            nullable: false,
            defaultValue: ""
        );

        migrationBuilder.AddColumn<string>(
            name: "SearchText",
            table: "Runs",
            type: "TEXT",
            nullable: false,
            defaultValue: ""
        );

        migrationBuilder.AddColumn<string>(
            name: "Tags",
            table: "Runs",
            type: "TEXT",
            nullable: false,
            defaultValue: ""
        );

        migrationBuilder.AddColumn<string>(name: "WarningsJson", table: "Runs", type: "TEXT", nullable: true);

        migrationBuilder.CreateTable(
            name: "RunValues",
            columns: table => new
            {
                RunNumber = table.Column<long>(type: "INTEGER", nullable: false),
                Key = table.Column<string>(type: "TEXT", nullable: false),
                Number = table.Column<double>(type: "REAL", nullable: true),
                Text = table.Column<string>(type: "TEXT", nullable: true),
                Low = table.Column<double>(type: "REAL", nullable: true),
                High = table.Column<double>(type: "REAL", nullable: true),
                Unit = table.Column<string>(type: "TEXT", nullable: true),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_RunValues", x => new { x.RunNumber, x.Key });
                table.ForeignKey(
                    name: "FK_RunValues_Runs_RunNumber",
                    column: x => x.RunNumber,
                    principalTable: "Runs",
                    principalColumn: "Number",
                    onDelete: ReferentialAction.Cascade
                );
            }
        );

        migrationBuilder.CreateTable(
            name: "Sweeps",
            columns: table => new
            {
                Number = table.Column<long>(type: "INTEGER", nullable: false).Annotation("Sqlite:Autoincrement", true),
                Id = table.Column<string>(type: "TEXT", nullable: true),
                Experiment = table.Column<string>(type: "TEXT", nullable: false),
                Name = table.Column<string>(type: "TEXT", nullable: true),
                GivenJson = table.Column<string>(type: "TEXT", nullable: false),
                GridJson = table.Column<string>(type: "TEXT", nullable: false),
                CreatedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Sweeps", x => x.Number);
            }
        );

        migrationBuilder.CreateTable(
            name: "SweepRuns",
            columns: table => new
            {
                SweepNumber = table.Column<long>(type: "INTEGER", nullable: false),
                Variant = table.Column<int>(type: "INTEGER", nullable: false),
                Replication = table.Column<int>(type: "INTEGER", nullable: false),
                RunNumber = table.Column<long>(type: "INTEGER", nullable: false),
                IsReused = table.Column<bool>(type: "INTEGER", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_SweepRuns", x => new
                {
                    x.SweepNumber,
                    x.Variant,
                    x.Replication,
                });
                table.ForeignKey(
                    name: "FK_SweepRuns_Runs_RunNumber",
                    column: x => x.RunNumber,
                    principalTable: "Runs",
                    principalColumn: "Number",
                    onDelete: ReferentialAction.Cascade
                );
                table.ForeignKey(
                    name: "FK_SweepRuns_Sweeps_SweepNumber",
                    column: x => x.SweepNumber,
                    principalTable: "Sweeps",
                    principalColumn: "Number",
                    onDelete: ReferentialAction.Cascade
                );
            }
        );

        migrationBuilder.CreateIndex(name: "IX_Runs_Fingerprint", table: "Runs", column: "Fingerprint");

        migrationBuilder.CreateIndex(
            name: "IX_Runs_Number_IsArchived",
            table: "Runs",
            columns: ["Number", "IsArchived"]
        );

        migrationBuilder.CreateIndex(
            name: "IX_RunValues_Key_Number_Text_RunNumber",
            table: "RunValues",
            columns: ["Key", "Number", "Text", "RunNumber"]
        );

        migrationBuilder.CreateIndex(name: "IX_SweepRuns_RunNumber", table: "SweepRuns", column: "RunNumber");

        migrationBuilder.CreateIndex(name: "IX_Sweeps_Id", table: "Sweeps", column: "Id", unique: true);
    }

    /// <inheritdoc />
    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropTable(name: "RunValues");

        migrationBuilder.DropTable(name: "SweepRuns");

        migrationBuilder.DropTable(name: "Sweeps");

        migrationBuilder.DropIndex(name: "IX_Runs_Fingerprint", table: "Runs");

        migrationBuilder.DropIndex(name: "IX_Runs_Number_IsArchived", table: "Runs");

        migrationBuilder.DropColumn(name: "Fingerprint", table: "Runs");

        migrationBuilder.DropColumn(name: "ImportedAt", table: "Runs");

        migrationBuilder.DropColumn(name: "IsArchived", table: "Runs");

        migrationBuilder.DropColumn(name: "IsBatch", table: "Runs");

        migrationBuilder.DropColumn(name: "IsStarred", table: "Runs");

        migrationBuilder.DropColumn(name: "Notes", table: "Runs");

        migrationBuilder.DropColumn(name: "SearchText", table: "Runs");

        migrationBuilder.DropColumn(name: "Tags", table: "Runs");

        migrationBuilder.DropColumn(name: "WarningsJson", table: "Runs");
    }
}
