using System.Data;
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

/// <summary>Copies rows between PostgreSQL and a SQLite file, so that a backup has one form and needs no pg_dump. Both have the same tables after a migration of the same name.</summary>
internal static class PostgresCopy
{
    // They describe the running installation, not its contents.
    private static readonly string[] LeftOut =
    [
        StorageLabDb.FolderMarkTable,
        nameof(StorageLabDb.Workers),
        HistoryRepository.DefaultTableName,
        "__EFMigrationsLock",
        "sqlite_sequence",
    ];

    /// <summary>Writes the database as it is at one moment to a new file. It may be of an older version.</summary>
    public static void Out(DataFolder folder, string file)
    {
        using var from = StorageLabDb.Open(folder);
        using var to = StorageLabDb.OpenFile(file);
        var version = from.Database.GetAppliedMigrations().LastOrDefault()?.Split('_', 2)[1]
            ?? throw new InputException("The database is empty.");
        to.GetService<IMigrator>()
            .Migrate(
                to.Database.GetMigrations().FirstOrDefault(id => id.Split('_', 2)[1] == version)
                    ?? throw new InputException("The database was made by a newer StorageLab.")
            );

        using var reading = from.Database.BeginTransaction(IsolationLevel.RepeatableRead);
        using var writing = to.Database.BeginTransaction();
        to.Database.ExecuteSqlRaw("PRAGMA defer_foreign_keys = ON");
        foreach (
            var table in to
                .Database.SqlQueryRaw<string>("SELECT name FROM sqlite_master WHERE type = 'table'")
                .AsEnumerable()
                .Except(LeftOut)
                .ToList()
        )
        {
            using var select = Command(from, $"SELECT * FROM \"{table}\"");
            using var rows = select.ExecuteReader();
            var columns = Enumerable.Range(0, rows.FieldCount).ToList();
            using var insert = Command(
                to,
                $"INSERT INTO \"{table}\" ({Quoted(columns.Select(rows.GetName))}) VALUES ({string.Join(", ", columns.Select(column => $"$p{column}"))})"
            );
            columns.ForEach(column => insert.Parameters.Add(new SqliteParameter { ParameterName = $"$p{column}" }));
            while (rows.Read())
            {
                columns.ForEach(column => insert.Parameters[column].Value = rows.GetValue(column));
                insert.ExecuteNonQuery();
            }
        }

        writing.Commit();

        // As in any data folder, which a backup may be used as.
        to.Database.ExecuteSqlRaw("PRAGMA journal_mode = WAL");
    }

    /// <summary>Replaces the database's contents in one transaction. Both are of this version.</summary>
    public static void In(string file, DataFolder folder)
    {
        using var from = StorageLabDb.OpenFile(file);
        using var to = StorageLabDb.Open(folder);
        from.Database.OpenConnection();
        using var writing = to.Database.BeginTransaction();
        var tables = to
            .Model.GetRelationalModel()
            .Tables.ExceptBy(LeftOut, table => table.Name)
            .OrderBy(Depth)
            .ToList();
        Execute(to, $"TRUNCATE {Quoted(tables.Select(table => table.Name))}");
        foreach (var table in tables)
        {
            CopyIn(from, table, (NpgsqlConnection)to.Database.GetDbConnection());
            if (table.PrimaryKey!.Columns is [{ StoreType: "bigint" or "integer", Name: var key }])
            {
                // Null, and so nothing, for a key that does not count up.
                Execute(
                    to,
                    $"SELECT setval(pg_get_serial_sequence('\"{table.Name}\"', '{key}'), coalesce(max(\"{key}\"), 0) + 1, false) FROM \"{table.Name}\""
                );
            }
        }

        Execute(to, $"ANALYZE {Quoted(tables.Select(table => table.Name))}");
        writing.Commit();
    }

    private static void CopyIn(StorageLabDb from, ITable table, NpgsqlConnection to)
    {
        var columns = table.Columns.ToList();
        using var select = Command(
            from,
            $"SELECT {Quoted(columns.Select(column => column.Name))} FROM \"{table.Name}\""
        );
        using var rows = select.ExecuteReader();
        using var copy = to.BeginBinaryImport(
            $"COPY \"{table.Name}\" ({Quoted(columns.Select(column => column.Name))}) FROM STDIN (FORMAT BINARY)"
        );
        copy.Timeout = TimeSpan.Zero;
        while (rows.Read())
        {
            copy.WriteRow([
                .. columns.Select(
                    object (column, index) =>
                        rows.IsDBNull(index)
                            ? DBNull.Value
                            : column.StoreType switch
                            {
                                "boolean" => rows.GetBoolean(index),
                                "integer" => rows.GetInt32(index),
                                "bigint" => rows.GetInt64(index),
                                "double precision" => rows.GetDouble(index),
                                "timestamp with time zone" => rows.GetFieldValue<DateTimeOffset>(index).UtcDateTime,
                                _ when column.ProviderClrType == typeof(string) => PostgresText.Storable(
                                    rows.GetString(index)
                                ),
                                var other => throw new NotSupportedException(
                                    $"Columns of type {other} cannot be copied."
                                ),
                            }
                ),
            ]);
        }

        copy.Complete();
    }

    // A table comes after those that it refers to.
    private static int Depth(ITable table) =>
        table.ForeignKeyConstraints.Select(key => Depth(key.PrincipalTable) + 1).DefaultIfEmpty().Max();

    private static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"\"{name}\""));

    private static void Execute(StorageLabDb db, string sql)
    {
        using var command = Command(db, sql);
        command.ExecuteNonQuery();
    }

    private static System.Data.Common.DbCommand Command(StorageLabDb db, string sql)
    {
        var command = db.Database.GetDbConnection().CreateCommand();
        (command.CommandText, command.CommandTimeout, command.Transaction) = (
            sql,
            0,
            db.Database.CurrentTransaction?.GetDbTransaction()
        );
        return command;
    }
}
