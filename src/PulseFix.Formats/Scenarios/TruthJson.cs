using System.Text.Json;
using PulseFix.Simulation;
using PulseFix.Simulation.Samples;

namespace PulseFix.Formats;

/// <summary>
/// All that a capture holds, as JSON: the agent's position, and each anchor's frame. A capture of several bursts has a list of such
/// objects, and a position at the top only if the agent stands still.
/// </summary>
internal static class TruthJson
{
    public static void Write(SampleSimulator simulator, double ebN0Db, string path)
    {
        using var stream = File.Create(path);
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        var first = simulator.Bursts().First();
        json.WriteStartObject();
        if (simulator.Bursts().All(burst => burst.Position == first.Position))
        {
            WriteAgent(json, first.Position);
        }

        json.WriteNumber("ebn0_db", ebN0Db);
        if (simulator.BurstCount == 1)
        {
            WriteFrames(json, first);
        }
        else
        {
            WriteBursts(json, simulator);
        }

        json.WriteEndObject();
        json.Flush();
        stream.Write("\n"u8);
    }

    private static void WriteBursts(Utf8JsonWriter json, SampleSimulator simulator)
    {
        json.WriteStartArray("bursts");
        foreach (var burst in simulator.Bursts())
        {
            json.WriteStartObject();
            json.WriteNumber("time_s", burst.Start / simulator.SampleRateHz);
            WriteAgent(json, burst.Position);
            WriteFrames(json, burst);
            json.WriteEndObject();
            json.Flush();
        }

        json.WriteEndArray();
    }

    private static void WriteAgent(Utf8JsonWriter json, Point position)
    {
        json.WriteStartArray("agent");
        json.WriteNumberValue(position.X);
        json.WriteNumberValue(position.Y);
        json.WriteNumberValue(position.Z);
        json.WriteEndArray();
    }

    private static void WriteFrames(Utf8JsonWriter json, Burst burst)
    {
        json.WriteStartObject("frames");
        foreach (var (_, frame, _, ebN0Db) in burst.Arrivals)
        {
            json.WriteStartObject(frame.Anchor);
            json.WriteNumber("arrival_s", frame.ArrivalSeconds);
            json.WriteRounded("drift_ppm", frame.DriftPpm, decimals: 6);
            json.WriteRounded("ebn0_db", ebN0Db, decimals: 3);
            json.WriteString("bits", frame.Bits);
            if (frame.CrcOk is true)
            {
                json.WriteString("data_hex", Convert.ToHexStringLower(frame.Data.Span));
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }
}
