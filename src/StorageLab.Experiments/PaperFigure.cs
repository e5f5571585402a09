namespace StorageLab.Experiments;

/// <summary>A figure that a paper states. It is declared once, and experiments and claims refer to it.</summary>
/// <param name="Id">A stable name in kebab-case, which starts with the id of the experiment that checks it.</param>
/// <param name="What">What is measured, as a result's table calls it.</param>
/// <param name="Value">The paper's number, or null where it gives none.</param>
/// <param name="Unit">The unit of the paper's number and of ours.</param>
internal sealed record PaperFigure(string Id, string What, double? Value, string Unit);
