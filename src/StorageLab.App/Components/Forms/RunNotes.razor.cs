using Microsoft.AspNetCore.Components;
using StorageLab.App.Components.Common;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Forms;

/// <summary>Edits a run's name, tags and notes.</summary>
public sealed partial class RunNotes(RunEditor editor)
{
    private readonly Attempt attempt = new();
    private string name = "";
    private string tags = "";
    private string notes = "";
    private Fields saved;
    private bool hasSaved;

    [Parameter, EditorRequired]
    public required Run Run { get; set; }

    [Parameter]
    public EventCallback OnSaved { get; set; }

    private Fields Typed => new(name, tags, notes);

    protected override void OnInitialized()
    {
        name = Run.Name ?? "";
        tags = string.Join(", ", Run.ReadTags());
        notes = Run.Notes;
        saved = Typed;
    }

    private Task SaveAsync()
    {
        // Only what was changed here is written, so that a colleague's edit of another field stays.
        var edit = new RunEdit(
            Name: name == saved.Name ? null : name,
            Notes: notes == saved.Notes ? null : notes,
            Tags: tags == saved.Tags ? null : tags.Split(',')
        );
        editor.Edit(Run.Id, edit);
        saved = Typed;
        hasSaved = true;
        return OnSaved.InvokeAsync();
    }

    private readonly record struct Fields(string Name, string Tags, string Notes);
}
