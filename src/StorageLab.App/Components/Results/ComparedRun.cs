using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Results;

/// <summary>One run of a comparison.</summary>
/// <param name="Experiment">The run's experiment, or null if this version does not have it.</param>
/// <param name="Result">The run's result, or null if it has none.</param>
public sealed record ComparedRun(Run Run, ExperimentDefinition? Experiment, Result? Result);
