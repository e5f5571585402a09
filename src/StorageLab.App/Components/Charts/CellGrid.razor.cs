using Microsoft.AspNetCore.Components;
using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>Draws one frame of a cell map, with a slider that chooses the frame.</summary>
public sealed partial class CellGrid
{
    private int frameIndex;

    [Parameter, EditorRequired]
    public required CellMap Map { get; set; }

    private int LastFrameIndex => Map.Frames.Count - 1;

    private CellFrame Frame => Map.Frames[Math.Clamp(frameIndex, 0, LastFrameIndex)];

    private string FrameDescription
    {
        get
        {
            var emptyCells = Frame.Percent.Count(percent => percent is null);
            return $"{Frame.Label}: {emptyCells} of {Frame.Percent.Count} cells are {Map.EmptyName}";
        }
    }

    protected override void OnInitialized() => frameIndex = LastFrameIndex;

    private string DescribeCell(int? percent) => percent is null ? Map.EmptyName : $"{percent}% {Map.ShareName}";
}
