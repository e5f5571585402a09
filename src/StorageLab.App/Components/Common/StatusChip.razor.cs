using Microsoft.AspNetCore.Components;
using MudBlazor;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Common;

/// <summary>Shows the status of a run or a sweep, with its icon and colour.</summary>
public sealed partial class StatusChip
{
    [Parameter, EditorRequired]
    public RunStatus Status { get; set; }

    private string Icon =>
        Status switch
        {
            RunStatus.Queued => Icons.Material.Outlined.Schedule,
            RunStatus.Running => Icons.Material.Outlined.Autorenew,
            RunStatus.Succeeded => Icons.Material.Outlined.CheckCircle,
            RunStatus.Failed => Icons.Material.Outlined.ErrorOutline,
            _ => Icons.Material.Outlined.Block,
        };
}
