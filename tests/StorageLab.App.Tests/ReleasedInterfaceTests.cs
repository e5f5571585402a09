using System.CommandLine;
using System.Net.Http.Json;
using System.Reflection;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Components;
using StorageLab.App.Cli;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed class ReleasedInterfaceTests(Server server) : IClassFixture<Server>
{
    [Fact]
    public void Every_released_command_keeps_its_options_and_arguments()
    {
        var current = ListCommands(CommandLine.CreateRoot(), "storagelab", inherited: []);

        Released.AssertKept(Released.ReadLines("commands.txt"), current);
    }

    [Fact]
    public void Every_released_page_keeps_its_address_and_query_parameters()
    {
        var current = new List<string>();
        foreach (var page in typeof(Links).Assembly.GetTypes())
        {
            foreach (var route in page.GetCustomAttributes<RouteAttribute>())
            {
                current.Add(route.Template);
                current.AddRange(ListQueryParameters(page).Select(name => $"{route.Template}?{name}"));
            }
        }

        // Blazor matches addresses and query parameters in any case.
        Released.AssertKept(Released.ReadLines("pages.txt"), current.Select(line => line.ToLowerInvariant()));
    }

    [Fact]
    public async Task Every_released_route_keeps_its_query_parameters()
    {
        var description = await GetOpenApiAsync();

        var current = new List<string>();
        foreach (var (path, operations) in description["paths"]!.AsObject())
        {
            foreach (var (method, operation) in operations!.AsObject())
            {
                var route = $"{method.ToUpperInvariant()} {path}";
                var parameters = operation!["parameters"]?.AsArray() ?? [];
                current.Add(route);
                current.AddRange(parameters.Select(parameter => $"{route}?{parameter!["name"]}"));
            }
        }

        Released.AssertKept(Released.ReadLines("routes.txt"), current);
    }

    [Fact]
    public async Task Every_released_body_keeps_its_fields()
    {
        var description = await GetOpenApiAsync();

        var current = new List<string>();
        foreach (var (name, schema) in description["components"]!["schemas"]!.AsObject())
        {
            var fields = schema!["properties"]?.AsObject() ?? [];
            current.AddRange(fields.Select(field => $"{name}.{field.Key}"));
        }

        Released.AssertKept(Released.ReadLines("api-fields.txt"), current);
    }

    private static List<string> ListCommands(Command command, string path, List<Option> inherited)
    {
        List<Option> options = [.. inherited, .. command.Options];
        var optionNames = options.SelectMany(option => option.Aliases.Append(option.Name));

        List<string> lines = [path];
        lines.AddRange(optionNames.Select(name => $"{path} {name}"));
        lines.AddRange(Enumerable.Range(1, command.Arguments.Count).Select(position => $"{path} argument {position}"));

        var recursive = options.FindAll(option => option.Recursive);
        foreach (var subcommand in command.Subcommands)
        {
            lines.AddRange(ListCommands(subcommand, $"{path} {subcommand.Name}", recursive));
        }

        return lines;
    }

    private static IEnumerable<string> ListQueryParameters(Type page)
    {
        foreach (
            var property in page.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        )
        {
            if (property.GetCustomAttribute<SupplyParameterFromQueryAttribute>() is { } query)
            {
                yield return query.Name ?? property.Name;
            }
        }
    }

    private async Task<JsonObject> GetOpenApiAsync() =>
        (await server.Http.GetFromJsonAsync<JsonObject>("openapi/v1.json", Wait.Token))!;
}
