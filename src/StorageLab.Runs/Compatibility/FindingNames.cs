namespace StorageLab.Runs.Finding;

public sealed partial class RunEditor
{
    [Obsolete($"Use {nameof(MaxNoteCharacters)}.")]
    public const int MostNoteCharacters = MaxNoteCharacters;
}
