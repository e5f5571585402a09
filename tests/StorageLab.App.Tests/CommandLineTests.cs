using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed class CommandLineTests
{
    [Fact]
    public async Task Run_prints_the_documented_JSON_and_saves_the_files()
    {
        using var folder = new TempFolder();
        folder.Write("my trace.csv", "time,op\n0,W\n1,W\n4,W\n");
        var (exit, output, error) = await Product.RunAsync(
            [
                "run",
                "conflicts",
                "--set",
                "trace=my trace.csv",
                "--set",
                "propagation_rates_per_s=0.1,1",
                "--json",
                "--out",
                "results",
            ],
            folder.Root
        );

        Assert.Equal((0, ""), (exit, error));
        var json = JsonNode.Parse(output)!;
        Assert.Equal(("conflicts", 5), ((string?)json["experiment"], (int?)json["parameters"]!["replicas"]));
        Assert.Equal(
            ["label", "value", "unit", "low", "high", "headline"],
            json["metrics"]!["simulated_time_to_conflict_s"]!.AsObject().Select(pair => pair.Key)
        );
        Assert.Equal(
            ["propagation_rate_per_s", "exact_s", "simulated_s", "low_s", "high_s"],
            json["tables"]!["curve"]![1]!.AsObject().Select(pair => pair.Key).Take(5)
        );
        Assert.NotEmpty(json["charts"]!.AsArray());
        Assert.NotEmpty(json["warnings"]!.AsArray());
        Assert.Equal(
            ["curve.csv", "result.json", "streams.csv", "updates.csv"],
            Directory.GetFiles(folder.PathOf("results")).Select(Path.GetFileName).Order()
        );
    }

    [Theory]
    [InlineData("experiments", "idle-gaps")]
    [InlineData("experiments conflicts", "replicas = 5")]
    [InlineData("run transfer-rate", "3.8127")]
    [InlineData("--help", "experiments")]
    public async Task Commands_print_for_people(string arguments, string part)
    {
        var (exit, output, _) = await Product.RunAsync(arguments.Split(' '));
        Assert.Equal(0, exit);
        Assert.Contains(part, output);
    }

    [Theory]
    [InlineData("frobnicate", "frobnicate")]
    [InlineData("run", "missing")]
    [InlineData("run nothing", "There is no experiment 'nothing'")]
    [InlineData("experiments nothing", "There is no experiment 'nothing'")]
    [InlineData("run conflicts --set replicas", "NAME=VALUE")]
    [InlineData("run conflicts --json --set replicas=0", "replicas")]
    [InlineData("run idle-gaps --set trace=.", "is a folder")]
    [InlineData("run transfer-rate --out file.txt/below", "cannot be written")]
    [InlineData("serve --urls http://127.0.0.1:80a", "is not an address")]
    [InlineData("--sign-in serve --data file.txt", "--sign-in must come after")]
    [InlineData("serve --data file.txt --oidc-client-id lab", "needs both")]
    [InlineData("worker --data file.txt --database lab", "not a PostgreSQL connection string")]
    [InlineData("serve --urls http://127.0.0.1:0 --data file.txt", "cannot be used")]
    public async Task Bad_input_exits_2_with_one_line(string arguments, string part)
    {
        using var folder = new TempFolder();
        folder.Write("file.txt", "");
        var (exit, output, error) = await Product.RunAsync(arguments.Split(' '), folder.Root);
        Assert.Equal((2, ""), (exit, output));
        Assert.Contains(part, Assert.Single(error.Trim().Split('\n')));
    }
}
