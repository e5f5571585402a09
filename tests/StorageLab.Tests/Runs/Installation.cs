using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Npgsql;
using StorageLab.Core;
using StorageLab.Experiments;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Tests.Runs;

/// <summary>
/// The services of one server, over a real database in a temporary folder. Its workers run only once <see cref="Host"/>
/// is started. Hangfire keeps part of its configuration in static fields, so the tests that use this class are in one
/// collection, and take turns.
/// </summary>
internal sealed class Installation : IDisposable
{
    /// <summary>The password of an account that is made without naming one.</summary>
    public const string Password = "long enough to pass";

    private readonly TempFolder temp = new();

    /// <summary>Sets up an installation in a temporary folder.</summary>
    /// <param name="extra">An experiment to offer beside the built-in ones.</param>
    /// <param name="postgres">The connection string of a PostgreSQL database, or null for SQLite.</param>
    /// <param name="fill">An action that gets the data folder's path before the installation is set up.</param>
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
        List<IExperiment> experiments = [.. ExperimentCatalogue.BuiltIn.All];
        if (extra is not null)
        {
            experiments.Add(extra);
        }

        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(clock ?? TimeProvider.System);
        builder.Services.AddSingleton(new ExperimentCatalogue(experiments));
        builder.Services.AddRuns(Folder, options ?? new QueueOptions()).AddAccounts();
        Host = builder.Build();
        Host.Services.PrepareRunsAsync().GetAwaiter().GetResult();
    }

    public IHost Host { get; }

    public DataFolder Folder { get; }

    public T Get<T>()
        where T : notnull => Host.Services.GetRequiredService<T>();

    /// <summary>Submits a run and returns its id.</summary>
    public string Submit(string experiment = "transfer-rate", params (string Name, string Value)[] parameters) =>
        Get<RunDispatcher>().Submit(experiment, parameters.ToDictionary()).Id;

    public Run Find(string id) => Get<RunStore>().Find(id)!;

    /// <summary>Waits until a run meets the condition, and returns it as it is then.</summary>
    public Task<Run> WaitForAsync(string id, Func<Run, bool> condition) =>
        Wait.UntilAsync(() => Task.FromResult(Find(id)), condition);

    /// <summary>Accepts an invitation, and returns the new account.</summary>
    public async Task<Account> JoinAsync(string invitation, string name, string password = Password)
    {
        await using var scope = Host.Services.CreateAsyncScope();
        var enrolment = scope.ServiceProvider.GetRequiredService<Enrolment>();
        return await enrolment.AcceptAsync(invitation, name, password);
    }

    /// <summary>Creates a share link to a run that need not exist, and returns its secret.</summary>
    public string Share(Account account, DateTime? expiresAt = null)
    {
        var link = new ShareLink
        {
            AccountId = account.Id,
            Label = "",
            RunIds = "a",
            ExpiresAt = expiresAt,
        };
        return Get<ShareLinks>().Create(link);
    }

    public void Dispose()
    {
        Host.StopAsync().GetAwaiter().GetResult();
        Host.Dispose();
        NpgsqlConnection.ClearAllPools();
        Folder.ReleaseDatabase();
        temp.Dispose();
    }
}
