using System.Globalization;

namespace PulseFix.Bench;

/// <summary>A recording played over and over, as a long log to time <c>locate</c> on.</summary>
/// <param name="recording">Its folder. The log's columns are the time, which starts at 0, the anchors, and then the metres.</param>
/// <param name="folder">Where the long log and its site go.</param>
internal sealed class RepeatedLog(string recording, string folder)
{
    private string LogPath => Path.Combine(folder, "log.csv");

    public string SitePath => Path.Combine(folder, "anchors.csv");

    /// <summary>Repeats the recording if the data folder has it, and otherwise a simulated run at about its rate. It says which.</summary>
    public static RepeatedLog Of(string name, RowKind kind, string scratch)
    {
        if (DataFolder.FindFolders(name) is [var real])
        {
            Console.WriteLine($"The log is {name}, repeated.");
            return new(real, scratch);
        }

        Console.WriteLine($"The log is simulated, as {DataFolder.Lacks(name)}");
        string simulated = Path.Combine(scratch, "simulated");
        SimulatedRecording.Write(SimulatedRecording.Lap(seconds: 60, roundsHz: 50), kind, simulated);
        return new(simulated, scratch);
    }

    public static void Print(string name, int rows, ProcessCost cost, string remark) => Console.WriteLine(
        $"{name,-17}{rows,11:N0} rows {cost.Seconds,6:F1} s {rows / cost.Seconds,10:N0} rows/s {cost.ResidentMegabytes,5:F0} MB  {remark}");

    /// <summary>A pair of anchors with a single row is left out: every lap would give it the same value, like a stuck radio.</summary>
    public void Write(int rows)
    {
        File.Copy(Path.Combine(recording, "anchors.csv"), SitePath, overwrite: true);
        string[] lines = File.ReadAllLines(Path.Combine(recording, "log.csv"));
        int anchorColumns = lines[0].Split(',').Count(heading => heading.StartsWith("anchor", StringComparison.Ordinal));
        string AnchorsOf(string line) => string.Join(',', line.Split(','), 1, anchorColumns);
        var counts = lines.CountBy(AnchorsOf).ToDictionary();
        var once = lines[1..].Where(line => counts[AnchorsOf(line)] > 1)
            .Select(line => line.Split(',', 2))
            .Select(parts => (Seconds: double.Parse(parts[0], CultureInfo.InvariantCulture), Others: parts[1]))
            .ToArray();
        using var writer = File.CreateText(LogPath);
        writer.WriteLine(lines[0]);
        for (int row = 0; row < rows; row++)
        {
            var (lap, index) = Math.DivRem(row, once.Length);
            writer.WriteLine($"{(lap * once[^1].Seconds) + once[index].Seconds:F6},{once[index].Others}");
        }
    }

    public ProcessCost Locate(params string[] flags) =>
        ChildProcess.Tool(["locate", LogPath, "--site", SitePath, "-o", Path.Combine(folder, "fixes.csv"), .. flags]);

    /// <summary>Writes the log, and times the Kalman baseline and then <c>locate</c> on it. It gives the cost of the latter.</summary>
    public ProcessCost CompareWithPeer(int rows)
    {
        Write(rows);
        var peer = Peer.Run("kalman", folder);
        var ours = Locate();
        Print("Python baseline", rows, peer, "");
        Print("locate", rows, ours, $"{peer.Seconds / ours.Seconds:F1} times the baseline");
        return ours;
    }
}
