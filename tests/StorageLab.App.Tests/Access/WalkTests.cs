using System.Net;
using System.Reflection;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Components;
using StorageLab.App.Tests.Harness;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Tests.Access;

public sealed class WalkTests(Team team) : IClassFixture<Team>
{
    // The least role for every route, written down apart from the product's own declarations.
    private static readonly Dictionary<Role, string> Routes = new()
    {
        [Role.Nobody] = "GET healthz, GET app.css, GET sign-in, GET join/{secret}, GET sign-in/provider",
        [Role.Guest] = """
            GET runs/{id}, GET sweeps/{id}, GET compare, GET not-found, POST _blazor/negotiate,
            GET api/runs/{id}, GET api/runs/{id}/tables/{name}.csv, GET api/runs/{id}/files/{name}, GET api/sweeps/{id}, GET api/export.{format}
            """,
        [Role.Viewer] = """
            GET , GET experiments, GET experiments/{id}, GET runs, GET sweeps, GET datasets, GET datasets/{id}, GET drives, GET drives/{id}, GET reproductions, GET workers, GET account, GET account/password,
            GET openapi/v1.json, GET api/experiments, GET api/experiments/{id}, GET api/datasets, GET api/datasets/{id}, GET api/datasets/{id}/content, GET api/drives, GET api/drives/{id}, GET api/runs,
            GET api/sweeps, GET api/shares, DELETE api/shares/{id}, GET api/workers, GET api/reproductions, POST sign-out
            """,
        [Role.Member] = """
            POST api/datasets, DELETE api/datasets/{id}, POST api/runs, PATCH api/runs/{id}, POST api/runs/{id}/cancel, POST api/runs/{id}/files/{name}/dataset, POST api/sweeps,
            POST api/sweeps/{id}/cancel, POST api/sweeps/{id}/retry, POST api/shares, POST api/bundles, POST api/reproductions
            """,
        [Role.Administrator] = "GET people, GET hangfire, GET hangfire/servers",
    };

    [Fact]
    public async Task Every_route_and_page_answers_each_kind_of_visitor_as_its_role_allows()
    {
        var routes = Routes
            .SelectMany(level =>
                level.Value.Split(',').Select(route => (Route: route.TrimStart().Split(' ', 2), Least: level.Key))
            )
            .ToList();
        var described = JsonNode.Parse(await team.Http.GetStringAsync("openapi/v1.json", Wait.Token))!["paths"]!
            .AsObject()
            .SelectMany(path => path.Value!.AsObject().Select(verb => $"{verb.Key} {path.Key[1..]}"));
        var pages = typeof(Links)
            .Assembly.GetTypes()
            .SelectMany(type => type.GetCustomAttributes<RouteAttribute>())
            .Select(page => $"GET {page.Template[1..]}");
        Assert.Empty(
            described
                .Concat(pages)
                .Except(routes.Select(it => string.Join(' ', it.Route)), StringComparer.OrdinalIgnoreCase)
        );

        var inside = await SweptAsync(1);
        var outside = await SweptAsync(2);
        var revoked = await team.ShareAsync(new { sweep = inside.Sweep });
        (await team.Http.DeleteAsync($"api/shares/{revoked.Id}", Wait.Token)).EnsureSuccessStatusCode();
        var visitors = new List<(string Kind, Person Person, Role Role, bool IsForApiOnly)>
        {
            ("stranger", team.Stranger(), Role.Nobody, false),
            ("wrong token", Bearing("slab_wrong"), Role.Nobody, false),
            ("disabled", await team.JoinAsync("gone", Role.Administrator), Role.Nobody, false),
            ("revoked link", team.Stranger(revoked.Folder), Role.Nobody, false),
            (
                "sweep's guest",
                team.Stranger((await team.ShareAsync(new { sweep = inside.Sweep })).Folder),
                Role.Guest,
                false
            ),
            (
                "run's guest",
                team.Stranger((await team.ShareAsync(new { runs = new[] { inside.Run } })).Folder),
                Role.Guest,
                false
            ),
            (
                "comparison's guest",
                team.Stranger((await team.ShareAsync(new { runs = new[] { inside.Run, inside.Other } })).Folder),
                Role.Guest,
                false
            ),
        };
        team.People.Change(team.IdOf("gone"), isDisabled: true);
        foreach (var role in Roles.OfAccounts)
        {
            visitors.Add(($"{role}", await team.JoinAsync($"a-{role}", role), role, false));
            visitors.Add(
                ($"{role}'s token", Bearing(team.Tokens.Create(team.IdOf($"a-{role}"), "walk", null)), role, true)
            );
        }

        // A worker would take the reproductions' runs, and a sign-out ends the visitor's walk.
        await team.KillAsync();
        team.Workers = 0;
        await team.InitializeAsync();
        var wrong = new List<string>();
        foreach (
            var ((kind, person, held, isForApiOnly), (route, least), target) in from visitor in visitors
            from route in routes.OrderBy(it => it.Route[1] == "sign-out")
            from target in route.Least == Role.Guest ? new[] { inside, outside } : [inside]
            select (visitor, route, target)
        )
        {
            var link = target.Fill(route[0], route[1]);
            var isApi = route[1].Contains("api/", StringComparison.Ordinal);
            var role = isForApiOnly && !isApi ? Role.Nobody : held;
            var isShared =
                target == inside
                && (kind == "sweep's guest" || !route[1].Contains("sweeps/", StringComparison.Ordinal));
            var answer = await person.AskAsync(route[0], link, route[0] == "GET" ? null : new StringContent(""));
            var expected =
                route[1] is "healthz" or "app.css" ? "let in"
                : kind == "revoked link" ? "dead link"
                : role == Role.Guest && route[1] == "" ? "let in"
                : role == Role.Guest && least != Role.Guest ? "forbidden"
                : role < least ? (role == Role.Nobody ? "asked to sign in" : "forbidden")
                : least != Role.Guest || route[1] is "not-found" or "_blazor/negotiate" ? "let in"
                : role > Role.Guest || isShared ? "shown"
                : "hidden";
            var found = answer switch
            {
                { Status: HttpStatusCode.Unauthorized } => "asked to sign in",
                { Status: HttpStatusCode.Found }
                    when answer.Location!.Contains("/sign-in", StringComparison.Ordinal) && route[1] != "sign-out" =>
                    "asked to sign in",
                { Status: HttpStatusCode.Forbidden } => "forbidden",
                { Status: HttpStatusCode.NotFound }
                    when answer.Text.Contains("expired or been revoked", StringComparison.Ordinal) => "dead link",
                { Status: >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests } => "broken",
                _ when expected == "let in" => route[0] == "GET" && least >= Role.Viewer && (int)answer.Status >= 400
                    ? "broken"
                    : "let in",
                _ => answer.Text.Contains(target.Name, StringComparison.Ordinal)
                || (answer.Status == HttpStatusCode.OK && isApi)
                    ? "shown"
                    : "hidden",
            };
            var leaks =
                role <= Role.Guest
                && (
                    answer.Text.Contains(outside.Name, StringComparison.Ordinal)
                    || answer.Text.Contains("\"admin\"", StringComparison.Ordinal)
                    || answer.Text.Contains(">admin<", StringComparison.Ordinal)
                );
            wrong.AddRange(
                found == expected && !leaks
                    ? []
                    :
                    [
                        $"{kind}, {route[0]} {link}: {found} ({answer.Status}), not {expected}{(leaks ? ", and it leaks" : "")}",
                    ]
            );
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
        Assert.Empty(team.Complaints);
    }

    private Person Bearing(string token)
    {
        var person = team.Stranger();
        person.DefaultRequestHeaders.Authorization = new("Bearer", token);
        return person;
    }

    private async Task<Target> SweptAsync(int seed)
    {
        var name = Guid.NewGuid().ToString("N");
        var sweep = await team.WhenSweptAsync(
            await team.SweepAsync("idle-gaps", new { threshold_s = $"{seed},{seed + 10}" }, 1, name)
        );
        var run = await team.WhenEndedAsync((string)sweep["members"]![0]!["run_id"]!);
        return new(
            name,
            (string)sweep["id"]!,
            (string)run["id"]!,
            (string)sweep["members"]![1]!["run_id"]!,
            run["result"]!["tables"]!.AsObject().First().Key
        );
    }

    private sealed record Target(string Name, string Sweep, string Run, string Other, string Table)
    {
        public string Fill(string method, string route) =>
            route switch
            {
                "compare" => $"compare?runs={Run},{Other}",
                "api/export.{format}" => $"api/export.json?runs={Run}",
                _ => route
                    .Replace("runs/{id}", $"runs/{Run}")
                    .Replace("sweeps/{id}", $"sweeps/{Sweep}")
                    .Replace("experiments/{id}", "experiments/conflicts")
                    .Replace("drives/{id}", "drives/hp-c2247a")
                    .Replace("{name}.csv", $"{Table}.csv")
                    .Replace("{name}", "gaps.csv")
                    .Replace("{id}", method == "GET" ? "sample-workstation" : "none")
                    .Replace("{secret}", "none"),
            };
    }
}
