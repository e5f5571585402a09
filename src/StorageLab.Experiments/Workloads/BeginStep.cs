namespace StorageLab.Experiments.Workloads;

/// <summary>
/// Begins a named step of a study, which fills the progress bar from <paramref name="from"/> to <paramref name="to"/>.
/// The step calls the returned action with its own fraction done, and that call throws once the run is cancelled.
/// </summary>
internal delegate Action<double> BeginStep(string name, double from, double to);
