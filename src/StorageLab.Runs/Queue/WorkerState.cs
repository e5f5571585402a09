using StorageLab.Runs.Model;

namespace StorageLab.Runs.Queue;

/// <summary>A worker, and what it is doing.</summary>
/// <param name="IsAlive">
/// False once the worker has missed several reports. One that stops in an orderly way leaves the list at once.
/// </param>
/// <param name="Runs">The runs that it is executing.</param>
public sealed record WorkerState(Worker Worker, bool IsAlive, IReadOnlyList<Run> Runs);
