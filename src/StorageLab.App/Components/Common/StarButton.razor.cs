using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.Runs.Finding;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Common;

/// <summary>Shows whether a run is starred, and lets a member change that.</summary>
public sealed partial class StarButton(RunEditor editor, CurrentUser currentUser)
{
    [Parameter, EditorRequired]
    public required Run Run { get; set; }

    private void Toggle()
    {
        Run.IsStarred = !Run.IsStarred;
        editor.Edit(Run.Id, new RunEdit(IsStarred: Run.IsStarred));
    }
}
