using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Sweeps;

namespace StorageLab.App.Components.Forms;

/// <summary>The text in an experiment's form, and what is wrong with it. The checks are the ones that submission makes.</summary>
public sealed class FormState
{
    private readonly IExperiment experiment;
    private readonly IDatasetResolver datasets;
    private readonly Dictionary<string, string> texts;
    private readonly HashSet<string> touched = [];
    private IReadOnlyDictionary<string, string> errors = new Dictionary<string, string>();

    public FormState(
        IExperiment experiment,
        IDatasetResolver datasets,
        IReadOnlyDictionary<string, string> start,
        int? replications = null
    )
    {
        this.experiment = experiment;
        this.datasets = datasets;
        IsSweep = replications is not null;
        Replications = replications ?? 1;
        texts = experiment.Definition.Parameters.ToDictionary(
            parameter => parameter.Name,
            parameter => start.GetValueOrDefault(parameter.Name, parameter.DefaultText)
        );
        Check();
    }

    /// <summary>Whether every field takes a list or a range.</summary>
    public bool IsSweep { get; private set; }

    public int Replications { get; private set; }

    /// <summary>Null unless the form is a sweep without faults.</summary>
    public SweepPlan? Plan { get; private set; }

    /// <summary>A fault of the sweep as a whole, such as its size.</summary>
    public string? SweepError => errors.GetValueOrDefault(SweepPlan.ReplicationsName);

    public bool HasErrors => errors.Count > 0;

    /// <summary>The text of each parameter that applies, given the others. In a sweep, one variant that uses it is enough.</summary>
    public IReadOnlyDictionary<string, string> Applying
    {
        get
        {
            var applying = new Dictionary<string, string>();
            foreach (
                var parameter in experiment.Definition.Parameters.Where(parameter =>
                    Modes(parameter, applying).Any(parameter.Applies)
                )
            )
            {
                applying[parameter.Name] = texts[parameter.Name];
            }

            return applying;
        }
    }

    public List<Parameter> Shown(bool advanced) =>
        [
            .. experiment
                .Definition.Parameters.IntersectBy(Applying.Keys, parameter => parameter.Name)
                .Where(parameter => parameter.Advanced == advanced),
        ];

    public string TextOf(Parameter parameter) => texts[parameter.Name];

    /// <summary>A field that is empty and has not been visited is not yet at fault.</summary>
    public string? ErrorOf(Parameter parameter) =>
        texts[parameter.Name].Length > 0 || touched.Contains(parameter.Name)
            ? errors.GetValueOrDefault(parameter.Name)
            : null;

    public void Set(Parameter parameter, string? text)
    {
        texts[parameter.Name] = text ?? "";
        touched.Add(parameter.Name);
        Check();
    }

    public void SetSweep(bool isSweep, int replications)
    {
        // A picker shows one value outside a sweep, so it keeps its first.
        foreach (
            var parameter in experiment.Definition.Parameters.Where(parameter =>
                IsSweep && !isSweep && parameter is ChoiceParameter or DatasetParameter
            )
        )
        {
            texts[parameter.Name] = SweepValues.Expand(parameter, texts[parameter.Name])[0];
        }

        IsSweep = isSweep;
        Replications = replications;
        Check();
    }

    /// <summary>Shows every error, as on submission.</summary>
    public void CheckAll()
    {
        touched.UnionWith(Applying.Keys);
        Check(checksEach: true);
    }

    private IEnumerable<Dictionary<string, string>> Modes(Parameter parameter, Dictionary<string, string> applying) =>
        IsSweep && parameter.When is { } when && applying.TryGetValue(when.Parameter, out var text)
            ? text.Split('|', ',')
                .Select(mode => new Dictionary<string, string>(applying) { [when.Parameter] = mode.Trim() })
            : [applying];

    // A sweep's variants are each checked whole only at submission, since that may read a file for every one.
    private void Check(bool checksEach = false)
    {
        try
        {
            Plan = null;
            if (IsSweep)
            {
                Plan = SweepPlan.Create(experiment, Applying, Replications, datasets, checksEach);
            }
            else
            {
                ExperimentRunner.Bind(experiment, Applying, datasets);
            }

            errors = new Dictionary<string, string>();
        }
        catch (InputException fault)
        {
            // A fault that belongs to no field is shown when submission meets it.
            errors = (fault as ParameterException)?.Errors ?? new Dictionary<string, string>();
        }
    }
}
