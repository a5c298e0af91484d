namespace PulseFix.Formats;

/// <summary>Finds how far each of several logs' times are ahead of the others', from the packets that they share.</summary>
internal static class LogAlignment
{
    /// <summary>This many packets, and half of all that match, must agree to within the lateness that a feed is allowed.</summary>
    private const int FewestPackets = 3;
    private const double AgreementSeconds = 0.5;

    /// <summary>
    /// Logs that are joined by shared packets get the time of their median. One that shares none keeps its own, or if it has none, starts
    /// with the others.
    /// </summary>
    public static double[] Offsets(IReadOnlyList<LogSketch> logs)
    {
        double[] offsets = new double[logs.Count];
        var open = Enumerable.Range(0, logs.Count).OrderBy(log => !logs[log].HasTimes).ToList();
        double? start = null;
        while (open.Count > 0)
        {
            var joined = Join(logs, open, offsets);
            double[] timed = [.. joined.Where(log => logs[log].HasTimes).Select(log => offsets[log]).Order()];
            double first = logs[joined[0]].Span.First;
            double common = timed.Length > 0 ? timed[timed.Length / 2] : double.IsNaN(first) ? 0 : (start ?? first) - first;
            joined.ForEach(log => offsets[log] -= common);
            start ??= double.IsNaN(first) ? null : first + common;
        }

        return offsets;
    }

    /// <summary>Takes the first open log and all that can be joined to it, and sets their offsets from it.</summary>
    private static List<int> Join(IReadOnlyList<LogSketch> logs, List<int> open, double[] offsets)
    {
        Dictionary<ulong, double> times = [];
        List<int> joined = [];
        for (int before = -1; before < joined.Count;)
        {
            before = joined.Count;
            open.RemoveAll(TryJoin);
        }

        return joined;

        bool TryJoin(int log)
        {
            if ((joined.Count == 0 ? 0 : Offset(logs[log], times)) is not { } offset)
            {
                return false;
            }

            offsets[log] = offset;
            joined.Add(log);
            foreach (var (hash, seconds) in logs[log].Packets)
            {
                times.TryAdd(hash, seconds - offset);
            }

            return true;
        }
    }

    private static double? Offset(LogSketch log, Dictionary<ulong, double> times)
    {
        double[] differences =
        [
            .. log.Packets.Select(packet => packet.Value - times.GetValueOrDefault(packet.Key, double.NaN)).Where(double.IsFinite).Order(),
        ];
        double median = differences.Length == 0 ? 0 : differences[differences.Length / 2];
        int agreeing = differences.Count(difference => Math.Abs(difference - median) <= AgreementSeconds);
        return agreeing >= FewestPackets && 2 * agreeing >= differences.Length ? median : null;
    }
}
