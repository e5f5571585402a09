using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Finding;

/// <summary>Changes what users say of a run. Its parameters and its result never change.</summary>
public sealed partial class RunEditor(IDbContextFactory<StorageLabDb> databases)
{
    public const int MaxNoteCharacters = 20_000;

    private const int MaxTags = 20;
    private const int MaxTagCharacters = 40;

    /// <summary>Applies an edit to a stored run. Returns false if there is no such run.</summary>
    /// <exception cref="InputException">A text is too long, or a tag is malformed. Nothing is changed.</exception>
    public bool Edit(string id, RunEdit edit)
    {
        using var db = databases.CreateDbContext();
        using var transaction = db.BeginExclusive();
        var found = db.Runs.AsTracking().Include(run => run.Inputs).FirstOrDefault(run => run.Id == id);
        if (found is null)
        {
            return false;
        }

        Apply(found, edit);
        found.SearchText = RunIndex.SearchText(found);
        db.SaveChanges();
        transaction.Commit();
        return true;
    }

    /// <summary>Applies an edit to a run in memory.</summary>
    /// <exception cref="InputException">A text is too long, or a tag is malformed.</exception>
    internal static void Apply(Run run, RunEdit edit)
    {
        if (edit.Name is not null)
        {
            run.Name = RunFactory.ParseName(edit.Name);
        }

        if (edit.Notes is not null)
        {
            run.Notes = ParseNotes(edit.Notes);
        }

        if (edit.Tags is not null)
        {
            run.Tags = JoinTags(edit.Tags);
        }

        run.IsStarred = edit.IsStarred ?? run.IsStarred;
        run.IsArchived = edit.IsArchived ?? run.IsArchived;
    }

    private static string ParseNotes(string notes)
    {
        if (notes.Length > MaxNoteCharacters)
        {
            throw new InputException($"The notes are longer than {MaxNoteCharacters} characters.");
        }

        return notes.Trim();
    }

    /// <summary>Checks the tags, and puts them in the form of <see cref="Run.Tags"/>.</summary>
    private static string JoinTags(IEnumerable<string?> given)
    {
        var normalized = given.Select(tag => tag?.Trim().ToLowerInvariant() ?? "");
        var tags = normalized.Where(tag => tag.Length > 0).Distinct().ToList();
        if (tags.Count > MaxTags || tags.Exists(IsMalformedTag))
        {
            throw new InputException(
                $"A run has at most {MaxTags} tags, each of up to {MaxTagCharacters} characters, "
                    + "without commas or double quotes."
            );
        }

        return tags.Count == 0 ? "" : $",{string.Join(',', tags)},";
    }

    private static bool IsMalformedTag(string tag) =>
        tag.Length > MaxTagCharacters || tag.Any(character => character is ',' or '"' || char.IsControl(character));
}
