using System.Data;
using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;
using StorageLab.Core;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Backups;

/// <summary>
/// Copies rows between PostgreSQL and a SQLite file, so that a backup has one form and needs no pg_dump. It relies on
/// the two having the same tables after a migration of the same name.
/// </summary>
internal static class PostgresCopy
{
    // These tables describe the running installation, not its contents.
    private static readonly string[] SkippedTables =
    [
        StorageLabDb.FolderMarkTable,
        nameof(StorageLabDb.Workers),
        HistoryRepository.DefaultTableName,
        "__EFMigrationsLock",
        "sqlite_sequence",
    ];

    /// <summary>
    /// Writes the database, as it is at one moment, to a new SQLite file. The database may be of an older version.
    /// </summary>
    public static void Export(DataFolder folder, string file)
    {
        using var postgres = StorageLabDb.Open(folder);
        using var sqlite = StorageLabDb.OpenFile(file);
        CreateMatchingSchema(postgres, sqlite);

        using var reading = postgres.Database.BeginTransaction(IsolationLevel.RepeatableRead);
        using var writing = sqlite.Database.BeginTransaction();
        sqlite.Database.ExecuteSqlRaw("PRAGMA defer_foreign_keys = ON");
        var tables = sqlite
            .Database.SqlQueryRaw<string>("SELECT name FROM sqlite_master WHERE type = 'table'")
            .ToList();
        foreach (var table in tables.Except(SkippedTables))
        {
            ExportTable(postgres, table, sqlite);
        }

        writing.Commit();

        // A backup may be used as a data folder, so it gets the journal mode that those have.
        sqlite.Database.ExecuteSqlRaw("PRAGMA journal_mode = WAL");
    }

    /// <summary>
    /// Replaces the database's contents with those of a SQLite file, in one transaction. Both must be of this version.
    /// </summary>
    public static void Import(string file, DataFolder folder)
    {
        using var sqlite = StorageLabDb.OpenFile(file);
        using var postgres = StorageLabDb.Open(folder);
        sqlite.Database.OpenConnection();
        using var writing = postgres.Database.BeginTransaction();

        // A table is filled after those that it refers to.
        var allTables = postgres.Model.GetRelationalModel().Tables;
        var tables = allTables.ExceptBy(SkippedTables, table => table.Name).OrderBy(ReferenceDepth).ToList();
        var tableNames = QuoteAll(tables.Select(table => table.Name));
        Execute(postgres, $"TRUNCATE {tableNames}");
        foreach (var table in tables)
        {
            ImportTable(sqlite, table, (NpgsqlConnection)postgres.Database.GetDbConnection());
            AdvanceSequence(postgres, table);
        }

        Execute(postgres, $"ANALYZE {tableNames}");
        writing.Commit();
    }

    /// <summary>Migrates the SQLite file as far as the namesake of PostgreSQL's latest migration.</summary>
    private static void CreateMatchingSchema(StorageLabDb postgres, StorageLabDb sqlite)
    {
        var latest = postgres.Database.GetAppliedMigrations().LastOrDefault()
            ?? throw new InputException("The database is empty.");
        var name = MigrationName(latest);
        var namesake = sqlite.Database.GetMigrations().FirstOrDefault(id => MigrationName(id) == name)
            ?? throw new InputException("The database was made by a newer StorageLab.");
        sqlite.GetService<IMigrator>().Migrate(namesake);
    }

    // A migration's id is a timestamp, an underscore and its name.
    private static string MigrationName(string id) => id.Split('_', 2)[1];

    private static void ExportTable(StorageLabDb postgres, string table, StorageLabDb sqlite)
    {
        using var select = CreateCommand(postgres, $"SELECT * FROM \"{table}\"");
        using var rows = select.ExecuteReader();
        var columns = Enumerable.Range(0, rows.FieldCount).ToList();
        var columnNames = QuoteAll(columns.Select(rows.GetName));
        var parameterNames = columns.ConvertAll(column => $"$p{column}");
        var placeholders = string.Join(", ", parameterNames);

        using var insert = CreateCommand(sqlite, $"INSERT INTO \"{table}\" ({columnNames}) VALUES ({placeholders})");
        foreach (var name in parameterNames)
        {
            insert.Parameters.Add(new SqliteParameter { ParameterName = name });
        }

        while (rows.Read())
        {
            foreach (var column in columns)
            {
                insert.Parameters[column].Value = rows.GetValue(column);
            }

            insert.ExecuteNonQuery();
        }
    }

    private static void ImportTable(StorageLabDb sqlite, ITable table, NpgsqlConnection postgres)
    {
        var columns = table.Columns.ToList();
        var columnNames = QuoteAll(columns.Select(column => column.Name));
        using var select = CreateCommand(sqlite, $"SELECT {columnNames} FROM \"{table.Name}\"");
        using var rows = select.ExecuteReader();
        using var copy = postgres.BeginBinaryImport(
            $"COPY \"{table.Name}\" ({columnNames}) FROM STDIN (FORMAT BINARY)"
        );
        copy.Timeout = TimeSpan.Zero;
        while (rows.Read())
        {
            var values = columns.Select((column, index) => ReadValue(rows, index, column)).ToArray();
            copy.WriteRow(values);
        }

        copy.Complete();
    }

    /// <summary>Reads a value from SQLite as the type that its column has in PostgreSQL.</summary>
    private static object ReadValue(DbDataReader row, int index, IColumn column)
    {
        if (row.IsDBNull(index))
        {
            return DBNull.Value;
        }

        return column.StoreType switch
        {
            "boolean" => row.GetBoolean(index),
            "integer" => row.GetInt32(index),
            "bigint" => row.GetInt64(index),
            "double precision" => row.GetDouble(index),
            "timestamp with time zone" => row.GetFieldValue<DateTimeOffset>(index).UtcDateTime,
            _ when column.ProviderClrType == typeof(string) => PostgresText.ToStorable(row.GetString(index)),
            _ => throw new NotSupportedException($"Columns of type {column.StoreType} cannot be copied."),
        };
    }

    /// <summary>Makes a key that counts up go on after the highest value that has been copied.</summary>
    private static void AdvanceSequence(StorageLabDb postgres, ITable table)
    {
        if (table.PrimaryKey!.Columns is not [{ StoreType: "bigint" or "integer", Name: var key }])
        {
            return;
        }

        // For a key that does not count up the sequence is null, and setval then does nothing.
        var sequence = $"pg_get_serial_sequence('\"{table.Name}\"', '{key}')";
        var next = $"coalesce(max(\"{key}\"), 0) + 1";
        Execute(postgres, $"SELECT setval({sequence}, {next}, false) FROM \"{table.Name}\"");
    }

    /// <summary>Returns the length of the longest chain of foreign keys that starts at the table.</summary>
    private static int ReferenceDepth(ITable table) =>
        table.ForeignKeyConstraints.Select(key => ReferenceDepth(key.PrincipalTable) + 1).DefaultIfEmpty().Max();

    private static string QuoteAll(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"\"{name}\""));

    private static void Execute(StorageLabDb db, string sql)
    {
        using var command = CreateCommand(db, sql);
        command.ExecuteNonQuery();
    }

    /// <summary>Creates a command that has no time limit and is part of the context's transaction.</summary>
    private static DbCommand CreateCommand(StorageLabDb db, string sql)
    {
        var command = db.Database.GetDbConnection().CreateCommand();
        command.CommandText = sql;
        command.CommandTimeout = 0;
        command.Transaction = db.Database.CurrentTransaction?.GetDbTransaction();
        return command;
    }
}
