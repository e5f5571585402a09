using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

public static partial class AccountServices
{
    public const int MaxFailures = 10;
    public const int LockedMinutes = 5;

    /// <summary>Adds Identity over the database of <see cref="RunServices.AddRuns"/>, and the stores of credentials.</summary>
    public static IdentityBuilder AddAccounts(this IServiceCollection services)
    {
        services
            .AddSingleton<People>()
            .AddSingleton<Invitations>()
            .AddSingleton<ApiTokens>()
            .AddSingleton<ShareLinks>()
            .AddScoped<Enrolment>();

        // Identity's store expects a context that tracks what it reads.
        services.AddScoped(provider =>
        {
            var db = provider.GetRequiredService<IDbContextFactory<StorageLabDb>>().CreateDbContext();
            db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.TrackAll;
            return db;
        });
        return services
            .AddIdentityCore<Account>(identity =>
            {
                identity.Password = new()
                {
                    RequiredLength = Enrolment.LeastPasswordCharacters,
                    RequireDigit = false,
                    RequireLowercase = false,
                    RequireUppercase = false,
                    RequireNonAlphanumeric = false,
                };
                (identity.Lockout.MaxFailedAccessAttempts, identity.Lockout.DefaultLockoutTimeSpan) = (
                    MaxFailures,
                    TimeSpan.FromMinutes(LockedMinutes)
                );
            })
            .AddEntityFrameworkStores<StorageLabDb>();
    }

    internal static void AddAccounts(this ModelBuilder model)
    {
        model.Entity<Account>().Property(account => account.Role).HasConversion<string>();
        model.Entity<Invitation>().Property(invitation => invitation.Role).HasConversion<string>();
        model.Entity<Invitation>().ToTable("Invitations").HasIndex(it => it.Hash).IsUnique();
        model.Entity<ApiToken>().ToTable("ApiTokens").HasIndex(it => it.Hash).IsUnique();
        model.Entity<ShareLink>().ToTable("ShareLinks").HasIndex(it => it.Hash).IsUnique();
    }
}
