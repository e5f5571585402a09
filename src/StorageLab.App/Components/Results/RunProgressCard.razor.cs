using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.Core.Text;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Results;

/// <summary>Stands in for the result of a run that is queued or running.</summary>
public sealed partial class RunProgressCard(RunStore runs, CurrentUser currentUser)
{
    [Parameter, EditorRequired]
    public required Run Run { get; set; }

    private bool IsRunning => Run.Status == RunStatus.Running;

    private double Percent => 100 * Run.Progress;

    private int EarlierAttempts => IsRunning ? Run.Attempts - 1 : Run.Attempts;

    private string DescribeState()
    {
        if (IsRunning)
        {
            return Run.Step ?? "Starting";
        }

        // A guest learns nothing of other runs.
        var runsAhead = currentUser.HasRole(Role.Viewer) ? runs.QueuedAheadOf(Run) : 0;
        return runsAhead > 0
            ? $"Waiting behind {NumberText.Count(runsAhead, "other run")}"
            : "Waiting for a free worker";
    }
}
