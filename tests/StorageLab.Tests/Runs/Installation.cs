using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StorageLab.Core;
using StorageLab.Experiments;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Tests.Runs;

/// <summary>The services of one server over a real database in a temporary folder. Workers run only once <see cref="Host"/> is started.</summary>
internal sealed class Installation : IDisposable
{
    private readonly TempFolder temp = new();

    public Installation(
        QueueOptions? options = null,
        TimeProvider? clock = null,
        IExperiment? extra = null,
        string? postgres = null,
        Action<string>? fill = null
    )
    {
        fill?.Invoke(temp.Root);
        Folder = new DataFolder(temp.Root) { Postgres = postgres };
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(clock ?? TimeProvider.System);
        builder.Services.AddSingleton(
            new ExperimentCatalogue([.. ExperimentCatalogue.BuiltIn.All, .. extra is null ? [] : new[] { extra }])
        );
        builder.Services.AddRuns(Folder, options ?? new QueueOptions()).AddAccounts();
        Host = builder.Build();
        Host.Services.PrepareRunsAsync().GetAwaiter().GetResult();
    }

    public IHost Host { get; }

    public DataFolder Folder { get; }

    public T Get<T>()
        where T : notnull => Host.Services.GetRequiredService<T>();

    public string Submit(string experiment = "transfer-rate", params (string Name, string Value)[] parameters) =>
        Get<RunDispatcher>().Submit(experiment, parameters.ToDictionary()).Id;

    public Run Find(string id) => Get<RunStore>().Find(id)!;

    public Task<Run> WhenAsync(string id, Func<Run, bool> test) =>
        Wait.UntilAsync(() => Task.FromResult(Find(id)), test);

    public void Dispose()
    {
        Host.StopAsync().GetAwaiter().GetResult();
        Host.Dispose();
        Npgsql.NpgsqlConnection.ClearAllPools();
        Folder.ReleaseDatabase();
        temp.Dispose();
    }
}
