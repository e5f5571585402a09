using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

namespace StorageLab.Migrations.Postgres;

/// <inheritdoc />
public partial class Workers : Migration
{
    /// <inheritdoc />
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.CreateTable(
            name: "Datasets",
            columns: table => new
            {
                Id = table.Column<string>(type: "text", nullable: false),
                Name = table.Column<string>(type: "text", nullable: false),
                Sha256 = table.Column<string>(type: "text", nullable: false),
                Bytes = table.Column<long>(type: "bigint", nullable: false),
                CreatedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                IsSample = table.Column<bool>(type: "boolean", nullable: false),
                Columns = table.Column<string>(type: "text", nullable: true),
                Kind = table.Column<string>(type: "text", nullable: true),
                Format = table.Column<string>(type: "text", nullable: true),
                PreviewJson = table.Column<string>(type: "text", nullable: false),
                InspectedBy = table.Column<string>(type: "text", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Datasets", x => x.Id);
            }
        );

        migrationBuilder.CreateTable(
            name: "FolderMark",
            columns: table => new { Id = table.Column<string>(type: "text", nullable: false) },
            constraints: table =>
            {
                table.PrimaryKey("PK_FolderMark", x => x.Id);
            }
        );

        migrationBuilder.CreateTable(
            name: "Runs",
            columns: table => new
            {
                Number = table
                    .Column<long>(type: "bigint", nullable: false)
                    .Annotation(
                        "Npgsql:ValueGenerationStrategy",
                        NpgsqlValueGenerationStrategy.IdentityByDefaultColumn
                    ),
                Id = table.Column<string>(type: "text", nullable: true),
                Experiment = table.Column<string>(type: "text", nullable: false),
                Name = table.Column<string>(type: "text", nullable: true),
                Notes = table.Column<string>(type: "text", nullable: false),
                Tags = table.Column<string>(type: "text", nullable: false),
                IsStarred = table.Column<bool>(type: "boolean", nullable: false),
                IsArchived = table.Column<bool>(type: "boolean", nullable: false),
                IsBatch = table.Column<bool>(type: "boolean", nullable: false),
                ImportedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                ParametersJson = table.Column<string>(type: "text", nullable: false),
                Status = table.Column<string>(type: "text", nullable: false),
                CreatedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                EnqueuedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                StartedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                FinishedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                Attempts = table.Column<int>(type: "integer", nullable: false),
                Owner = table.Column<string>(type: "text", nullable: true),
                WorkerId = table.Column<string>(type: "text", nullable: true),
                LeaseUntil = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                Progress = table.Column<double>(type: "double precision", nullable: false),
                Step = table.Column<string>(type: "text", nullable: true),
                Error = table.Column<string>(type: "text", nullable: true),
                Version = table.Column<string>(type: "text", nullable: true),
                HeadlineJson = table.Column<string>(type: "text", nullable: true),
                WarningsJson = table.Column<string>(type: "text", nullable: true),
                Fingerprint = table.Column<string>(type: "text", nullable: false),
                SearchText = table.Column<string>(type: "text", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Runs", x => x.Number);
            }
        );

        migrationBuilder.CreateTable(
            name: "Sweeps",
            columns: table => new
            {
                Number = table
                    .Column<long>(type: "bigint", nullable: false)
                    .Annotation(
                        "Npgsql:ValueGenerationStrategy",
                        NpgsqlValueGenerationStrategy.IdentityByDefaultColumn
                    ),
                Id = table.Column<string>(type: "text", nullable: true),
                Experiment = table.Column<string>(type: "text", nullable: false),
                Name = table.Column<string>(type: "text", nullable: true),
                GivenJson = table.Column<string>(type: "text", nullable: false),
                GridJson = table.Column<string>(type: "text", nullable: false),
                CreatedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Sweeps", x => x.Number);
            }
        );

        migrationBuilder.CreateTable(
            name: "Workers",
            columns: table => new
            {
                Id = table.Column<string>(type: "text", nullable: false),
                Machine = table.Column<string>(type: "text", nullable: false),
                ProcessId = table.Column<int>(type: "integer", nullable: false),
                IsDashboard = table.Column<bool>(type: "boolean", nullable: false),
                Slots = table.Column<int>(type: "integer", nullable: false),
                Version = table.Column<string>(type: "text", nullable: false),
                StartedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                SeenAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Workers", x => x.Id);
            }
        );

        migrationBuilder.CreateTable(
            name: "Results",
            columns: table => new
            {
                RunNumber = table.Column<long>(type: "bigint", nullable: false),
                Json = table.Column<string>(type: "text", nullable: false),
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
                RunNumber = table.Column<long>(type: "bigint", nullable: false),
                Parameter = table.Column<string>(type: "text", nullable: false),
                DatasetId = table.Column<string>(type: "text", nullable: false),
                Name = table.Column<string>(type: "text", nullable: false),
                Sha256 = table.Column<string>(type: "text", nullable: false),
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

        migrationBuilder.CreateTable(
            name: "RunValues",
            columns: table => new
            {
                RunNumber = table.Column<long>(type: "bigint", nullable: false),
                Key = table.Column<string>(type: "text", nullable: false),
                Number = table.Column<double>(type: "double precision", nullable: true),
                Text = table.Column<string>(type: "text", nullable: true, collation: "C"),
                Low = table.Column<double>(type: "double precision", nullable: true),
                High = table.Column<double>(type: "double precision", nullable: true),
                Unit = table.Column<string>(type: "text", nullable: true),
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
            name: "SweepRuns",
            columns: table => new
            {
                SweepNumber = table.Column<long>(type: "bigint", nullable: false),
                Variant = table.Column<int>(type: "integer", nullable: false),
                Replication = table.Column<int>(type: "integer", nullable: false),
                RunNumber = table.Column<long>(type: "bigint", nullable: false),
                IsReused = table.Column<bool>(type: "boolean", nullable: false),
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

        migrationBuilder.CreateIndex(name: "IX_RunInputs_DatasetId", table: "RunInputs", column: "DatasetId");

        migrationBuilder.CreateIndex(name: "IX_Runs_Experiment", table: "Runs", column: "Experiment");

        migrationBuilder.CreateIndex(name: "IX_Runs_Fingerprint", table: "Runs", column: "Fingerprint");

        migrationBuilder.CreateIndex(name: "IX_Runs_Id", table: "Runs", column: "Id", unique: true);

        migrationBuilder.CreateIndex(
            name: "IX_Runs_Number_IsArchived",
            table: "Runs",
            columns: ["Number", "IsArchived"]
        );

        migrationBuilder.CreateIndex(name: "IX_Runs_Status", table: "Runs", column: "Status");

        migrationBuilder.CreateIndex(
            name: "IX_RunValues_Key_Number_RunNumber",
            table: "RunValues",
            columns: ["Key", "Number", "RunNumber"]
        );

        migrationBuilder.CreateIndex(name: "IX_SweepRuns_RunNumber", table: "SweepRuns", column: "RunNumber");

        migrationBuilder.CreateIndex(name: "IX_Sweeps_Id", table: "Sweeps", column: "Id", unique: true);
    }

    /// <inheritdoc />
    protected override void Down(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.DropTable(name: "Datasets");

        migrationBuilder.DropTable(name: "FolderMark");

        migrationBuilder.DropTable(name: "Results");

        migrationBuilder.DropTable(name: "RunInputs");

        migrationBuilder.DropTable(name: "RunValues");

        migrationBuilder.DropTable(name: "SweepRuns");

        migrationBuilder.DropTable(name: "Workers");

        migrationBuilder.DropTable(name: "Runs");

        migrationBuilder.DropTable(name: "Sweeps");
    }
}
