namespace StorageLab.Traces.Formats;

/// <summary>The input of MQSim and SSDsim, which has DiskSim's columns with times in whole nanoseconds.</summary>
internal sealed class MqSimFormat : DiskSimFormat
{
    public override TraceFormatInfo Info { get; } = new("mqsim", "MQSim or SSDsim");

    protected override TimeUnit Unit => TimeUnit.Nanosecond;
}
