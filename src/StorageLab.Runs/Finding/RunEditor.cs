using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Finding;

/// <summary>What is null stays as it is.</summary>
public sealed record RunEdit(
    string? Name = null,
    string? Notes = null,
    IReadOnlyList<string>? Tags = null,
    bool? IsStarred = null,
    bool? IsArchived = null
);

/// <summary>Changes what users say of a run. Its parameters and its result never change.</summary>
public sealed partial class RunEditor(IDbContextFactory<StorageLabDb> databases)
{
    public const int MaxNoteCharacters = 20_000;

    private const int MaxTags = 20;
    private const int MaxTagCharacters = 40;

    /// <summary>False if there is no such run.</summary>
    /// <exception cref="InputException">A text is too long, or a tag is malformed. Nothing is changed.</exception>
    public bool Edit(string id, RunEdit edit)
    {
        using var db = databases.CreateDbContext();
        using var transaction = db.BeginExclusive();
        if (db.Runs.AsTracking().Include(run => run.Inputs).FirstOrDefault(run => run.Id == id) is not { } found)
        {
            return false;
        }

        Apply(found, edit);
        found.SearchText = RunIndex.SearchText(found);
        db.SaveChanges();
        transaction.Commit();
        return true;
    }

    internal static Run Apply(Run run, RunEdit edit)
    {
        run.Name = edit.Name is null ? run.Name : RunFactory.Name(edit.Name);
        run.Notes =
            edit.Notes?.Length > MaxNoteCharacters
                ? throw new InputException($"The notes are longer than {MaxNoteCharacters} characters.")
                : edit.Notes?.Trim() ?? run.Notes;
        run.Tags = edit.Tags is null ? run.Tags : Joined(edit.Tags);
        (run.IsStarred, run.IsArchived) = (edit.IsStarred ?? run.IsStarred, edit.IsArchived ?? run.IsArchived);
        return run;
    }

    private static string Joined(IEnumerable<string?> given)
    {
        var tags = given
            .Select(tag => tag?.Trim().ToLowerInvariant() ?? "")
            .Where(tag => tag.Length > 0)
            .Distinct()
            .ToList();
        return tags.Count > MaxTags
            || tags.Exists(tag =>
                tag.Length > MaxTagCharacters || tag.Any(letter => letter is ',' or '"' || char.IsControl(letter))
            )
                ? throw new InputException(
                    $"A run has at most {MaxTags} tags, each of up to {MaxTagCharacters} characters, without commas or double quotes."
                )
            : tags.Count == 0 ? ""
            : $",{string.Join(',', tags)},";
    }
}
