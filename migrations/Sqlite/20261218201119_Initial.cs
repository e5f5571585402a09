using Microsoft.EntityFrameworkCore.Migrations;

namespace StorageLab.Migrations.Sqlite;

/// <inheritdoc />
public partial class Initial : Migration
{
    /// <inheritdoc />
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.CreateTable(
            name: "Datasets",
            columns: table => new
            {
                Id = table.Column<string>(type: "TEXT", nullable: false),
                Name = table.Column<string>(type: "TEXT", nullable: false),
                Sha256 = table.Column<string>(type: "TEXT", nullable: false),
                Bytes = table.Column<long>(type: "INTEGER", nullable: false),
                CreatedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
                IsSample = table.Column<bool>(type: "INTEGER", nullable: false),
                Kind = table.Column<string>(type: "TEXT", nullable: true),
                Format = table.Column<string>(type: "TEXT", nullable: true),
                PreviewJson = table.Column<string>(type: "TEXT", nullable: false),
                InspectedBy = table.Column<string>(type: "TEXT", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Datasets", x => x.Id);
            }
        );

        migrationBuilder.CreateTable(
            name: "Runs",
            columns: table => new
            {
                Number = table.Column<long>(type: "INTEGER", nullable: false).Annotation("Sqlite:Autoincrement", true),
                Id = table.Column<string>(type: "TEXT", nullable: true),
                Experiment = table.Column<string>(type: "TEXT", nullable: false),
                Name = table.Column<string>(type: "TEXT", nullable: true),
                ParametersJson = table.Column<string>(type: "TEXT", nullable: false),
                Status = table.Column<string>(type: "TEXT", nullable: false),
                CreatedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
                EnqueuedAt = table.Column<DateTime>(type: "TEXT", nullable: false),
                StartedAt = table.Column<DateTime>(type: "TEXT", nullable: true),
                FinishedAt = table.Column<DateTime>(type: "TEXT", nullable: true),
                Attempts = table.Column<int>(type: "INTEGER", nullable: false),
                Owner = table.Column<string>(type: "TEXT", nullable: true),
                LeaseUntil = table.Column<DateTime>(type: "TEXT", nullable: true),
                Progress = table.Column<double>(type: "REAL", nullable: false),
                Step = table.Column<string>(type: "TEXT", nullable: true),
                Error = table.Column<string>(type: "TEXT", nullable: true),
                Version = table.Column<string>(type: "TEXT", nullable: true),
                HeadlineJson = table.Column<string>(type: "TEXT", nullable: true),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Runs", x => x.Number);
            }
        );

        migrationBuilder.CreateTable(
            name: "Results",
            columns: table => new
            {
                RunNumber = table.Column<long>(type: "INTEGER", nullable: false),
                Json = table.Column<string>(type: "TEXT", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Results", x => x.RunNumber);
                table.ForeignKey(
                    name: "FK_Results_Runs_RunNumber",
                    column: x => x.RunNumber,
                    principalTable: "Runs",
                    principalColumn: "Number",
                    onDelete: ReferentialAction.Cascade
                );
            }
        );

        migrationBuilder.CreateTable(
            name: "RunInputs",
            columns: table => new
            {
                RunNumber = table.Column<long>(type: "INTEGER", nullable: false),
                Parameter = table.Column<string>(type: "TEXT", nullable: false),
                DatasetId = table.Column<string>(type: "TEXT", nullable: false),
                Name = table.Column<string>(type: "TEXT", nullable: false),
                Sha256 = table.Column<string>(type: "TEXT", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_RunInputs", x => new { x.RunNumber, x.Parameter });
                table.ForeignKey(
                    name: "FK_RunInputs_Runs_RunNumber",
                    column: x => x.RunNumber,
                    principalTable: "Runs",
                    principalColumn: "Number",
                    onDelete: ReferentialAction.Cascade
                );
            }
        );

        migrationBuilder.CreateIndex(name: "IX_RunInputs_DatasetId", table: "RunInputs", column: "DatasetId");

        migrationBuilder.CreateIndex(name: "IX_Runs_Experiment", table: "Runs", column: "Experiment");

        migrationBuilder.CreateIndex(name: "IX_Runs_Id", table: "Runs", column: "Id", unique: true);

        migrationBuilder.CreateIndex(name: "IX_Runs_Status", table: "Runs", column: "Status");
    }

    /// <inheritdoc />
    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropTable(name: "Datasets");

        migrationBuilder.DropTable(name: "Results");

        migrationBuilder.DropTable(name: "RunInputs");

        migrationBuilder.DropTable(name: "Runs");
    }
}
