using StorageLab.Core.Parameters;

namespace StorageLab.Tests.Core;

public sealed class ParameterTests
{
    [Theory]
    [InlineData("replicas=1", "replicas: '1' is out of range: use 2 to 1,000")]
    [InlineData("replicas=2.5", "not a whole number")]
    [InlineData("replicas=", "A value is needed")]
    [InlineData("trace=", "A value is needed")]
    [InlineData("trace=no-such-file.csv", "There is no file 'no-such-file.csv'")]
    [InlineData("precision_percent=NaN", "is not a number")]
    [InlineData("precision_percent=2,5", "decimal point")]
    [InlineData("propagation=sideways", "is not one of parallel, serial")]
    [InlineData("propagation_rates_per_s=1,0", "'0' is out of range")]
    [InlineData("propagation_rates_per_s=,", "The list has 0 values")]
    [InlineData("replica=3", "replica: There is no such parameter")]
    [InlineData("end_s=0", "must end after it starts")]
    public void A_bad_value_is_refused_with_its_cause(string setting, string message) =>
        Assert.Contains(message, Lab.Refusal("conflicts", setting));

    [Fact]
    public void Every_faulty_field_is_reported_at_once()
    {
        var fault = Assert.Throws<ParameterException>(() => Lab.Run("conflicts", "replicas=0", "seed=x"));

        Assert.Equal(["replicas", "seed"], fault.Errors.Keys);
    }

    [Fact]
    public void A_parameter_of_one_mode_chooses_that_mode()
    {
        var result = Lab.Run("conflicts", "arrival_rate_per_s=3", "propagation_rates_per_s=1");

        Assert.Equal("poisson", (string?)result.Parameters["arrivals"]);
        Assert.False(result.Parameters.ContainsKey("trace"));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_trace_that_the_mode_does_not_use_is_not_ignored_in_silence()
    {
        var result = Lab.Run("conflicts", "arrivals=POISSON", "trace=mine.csv", "propagation_rates_per_s=1");

        Lab.AssertAny(result.Warnings, "trace is ignored");
    }
}
