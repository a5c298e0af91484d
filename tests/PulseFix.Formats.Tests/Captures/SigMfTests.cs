using System.Formats.Tar;
using System.Text.Json;
using CsCheck;
using NJsonSchema;
using static PulseFix.Formats.Tests.Resaved;

namespace PulseFix.Formats.Tests.Captures;

public sealed class SigMfTests : IDisposable
{
    private const string Bytes = "'core:datatype': 'ri8', 'core:sample_rate': 1e9";

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> RealTypes =>
        ["ri8", "ru8", .. new[] { "f32", "f64", "i32", "i16", "u32", "u16" }.SelectMany(type => new[] { $"r{type}_le", $"r{type}_be" })];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(RealTypes))]
    public void Every_real_type_is_read_at_full_scale_from_any_channel(string datatype)
    {
        int count = datatype == "ri16_le" ? 70_001 : 301;
        float[] wanted = [.. Enumerable.Range(0, count).Select(i => ((i % 256) - 128) / 128f)];
        var interleaved = wanted.SelectMany(value => new[] { 0, 0.5f, value });
        string global = $"'core:datatype': '{datatype}', 'core:sample_rate': 2.5e9";

        var single = ReadCapture.Of(Recording(global, "", [.. wanted.SelectMany(value => Encode(value, datatype))]));
        var third = ReadCapture.Of(
            Recording($"{global}, 'core:num_channels': 3", "", [.. interleaved.SelectMany(value => Encode(value, datatype))]),
            new() { Channel = 2 });

        Assert.True(wanted.SequenceEqual(single.Samples) && wanted.SequenceEqual(third.Samples));
        Assert.Equal(2.5e9, single.RateHz);
    }

    [Fact]
    public void A_foreign_data_file_is_read_around_its_headers_and_trailer()
    {
        string data = folder.Write("run.dat", [99, 99, 1, 2, 99, 3, 4, 5, 99, 99, 99]);
        folder.Write("run.sigmf-meta", Meta(
            $"{Bytes}, 'core:dataset': 'run.dat', 'core:trailing_bytes': 3, 'other:key': [1]",
            "{'core:sample_start': 0, 'core:header_bytes': 2}, {'core:sample_start': 2, 'core:header_bytes': 1}"));

        foreach (string name in new[] { folder["run.sigmf-meta"], folder["run"], data })
        {
            var capture = ReadCapture.Of(name);
            Assert.Equal([1, 2, 3, 4, 5], capture.Samples.Select(value => value * 128));
            Assert.Equal([(0, 0)], capture.Bursts);
            Assert.Empty(capture.Notices);
        }
    }

    [Theory]
    [InlineData(1_767_225_600_000_000_000)]
    [InlineData(17_672_256_000_000_000_000)]
    public void A_global_index_may_count_from_1970(ulong first) => Assert.Equal(
        [(0, 0), (4, 1001)],
        ReadCapture.Of(Recording(
            Bytes,
            $"{{'core:sample_start': 0, 'core:global_index': {first}}}, {{'core:sample_start': 4, 'core:global_index': {first + 1001}}}",
            new byte[8])).Bursts);

    [Theory]
    [InlineData("00.000", "00.100", "", 100_000_000, 1)]
    [InlineData("00", "01", "", 1_000_000_000, 1)]
    [InlineData("00.000000001", "00.000000101", "", 100, 1)]
    [InlineData("00.000000001", "00.000000005", "", null, 0)]
    [InlineData("00.000", "00.000", "", null, 0)]
    [InlineData("00.100", "00.000", "", null, 1)]
    [InlineData("00.000", "00.100", ", 'core:global_index': 4", null, 1)]
    public void Dates_that_disagree_with_the_count_are_reported(string first, string second, string index, int? burst, int notices)
    {
        var capture = ReadCapture.Of(Recording(
            Bytes,
            $"{{'core:sample_start': 0, 'core:datetime': '2026-01-01T00:00:{first}Z'}}, "
            + $"{{'core:sample_start': 4, 'core:datetime': '2026-01-01T00:00:{second}Z'{index}}}",
            new byte[8]));

        Assert.Equal(burst is null ? [(0, 0)] : [(0, 0), (4, burst.Value)], capture.Bursts);
        Assert.Equal(notices, capture.Notices.Count);
    }

    [Fact]
    public void An_unknown_extension_is_refused_unless_it_is_optional()
    {
        string With(string optional) =>
            Recording($"{Bytes}, 'core:extensions': [{{'name': 'packed12', 'version': '1.0.0', 'optional': {optional}}}]", "", [1]);

        Assert.Single(ReadCapture.Of(With("true")).Samples);
        Refusal.Of(() => ReadCapture.Of(With("false")), "run.sigmf-meta", "'packed12'");
    }

    [Theory]
    [InlineData("{\n\"global\": {", "run.sigmf-meta:2: not valid JSON: it ends too early")]
    [InlineData("{\n// notes\n}", "run.sigmf-meta:2: not valid JSON: '// notes' cannot stand here")]
    [InlineData("[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "limit of 32 levels")]
    public void Faulty_json_is_described_in_our_own_words(string text, string cause) =>
        Refusal.Of(() => ReadCapture.Of(folder.Write("run.sigmf-meta", text)), cause);

    [Fact]
    public void Bursts_count_from_the_first_sample() => Assert.Equal(
        [(0, 0), (4, 1000)],
        ReadCapture.Of(Recording(
            $"{Bytes}, 'core:offset': 50",
            "{'core:sample_start': 50, 'core:global_index': 7000}, {'core:sample_start': 54, 'core:global_index': 8000}, "
            + "{'core:sample_start': 55}",
            new byte[8])).Bursts);

    [Theory]
    [InlineData("", 7)]
    [InlineData("{'core:sample_start': 0}, {'core:sample_start': 9, 'core:global_index': 20}", 6)]
    public void Cut_off_data_is_read_as_far_as_it_goes_with_a_warning(string captures, int bytes)
    {
        var capture = ReadCapture.Of(Recording("'core:datatype': 'ri16_le', 'core:sample_rate': 1", captures, new byte[bytes]));

        Assert.Equal(3, capture.Samples.Count);
        Assert.Equal("capture_cut_off", Assert.Single(capture.Notices).Code);
    }

    [Theory]
    [InlineData("'core:datatype': 'cf32_le', 'core:sample_rate': 1", "", "complex")]
    [InlineData("'core:datatype': 'ri16', 'core:sample_rate': 1", "", "byte order")]
    [InlineData("'core:datatype': 'ri16_lex', 'core:sample_rate': 1", "", "no SigMF datatype")]
    [InlineData("'core:datatype': 'ri8'", "", "--sample-rate")]
    [InlineData("'core:datatype': 'ri8', 'core:sample_rate': '1e9'", "", "must be a JSON number")]
    [InlineData(Bytes + ", 'core:num_channels': 0", "", "num_channels")]
    [InlineData(Bytes + ", 'core:dataset': '../secret'", "", "same folder")]
    [InlineData(Bytes + ", 'core:dataset': 'gone.dat'", "", "gone.dat is missing")]
    [InlineData(Bytes + ", 'core:trailing_bytes': 99", "", "no samples")]
    [InlineData(Bytes, "{'core:sample_start': 4}, {'core:sample_start': 2}", "out of order")]
    [InlineData(Bytes, "{'core:sample_start': 0}, {'core:sample_start': 4, 'core:global_index': 1}", "back in time")]
    [InlineData(Bytes, "\n\n{", "run.sigmf-meta:3: not valid JSON")]
    public void A_recording_that_cannot_be_used_is_refused_with_its_cause(string global, string captures, string cause) =>
        Refusal.Of(() => ReadCapture.Of(Recording(global, captures, new byte[8])), "run.sigmf-meta", cause);

    [Fact]
    public void A_channel_that_is_not_there_is_refused_and_an_unchosen_one_is_mentioned()
    {
        string path = Recording($"{Bytes}, 'core:num_channels': 2", "", new byte[8]);

        Refusal.Of(() => ReadCapture.Of(path, new() { Channel = 2 }), "from 0 to 1");
        Assert.Contains("--channel", Assert.Single(ReadCapture.Of(path).Notices).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("run.sigmf", "run/run")]
    [InlineData("run.sigmf.gz", "run")]
    [InlineData("run.sigmf", "../outside")]
    public void An_archive_is_read_in_place_whatever_its_members_are_called(string name, string member)
    {
        Directory.CreateDirectory(folder["inner"]);
        byte[] tar = Archive(member);

        var capture = ReadCapture.Of(folder.Write($"inner/{name}", name.EndsWith('z') ? Gzip(tar) : tar));

        Assert.Equal([0.5f, -1, 0], capture.Samples);
        Assert.Single(Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void Bare_samples_need_their_type_and_rate()
    {
        string path = folder.Write("dump.bin", [0x40, 0, 0x80, 0]);

        Assert.Equal([0.5f, -1], ReadCapture.Of(path, new() { Datatype = "ri16_be", SampleRateHz = 1e9 }).Samples);
        Refusal.Of(() => ReadCapture.Of(path), "--datatype");
        Refusal.Of(() => ReadCapture.Of(path, new() { Datatype = "ri16_be" }), "--sample-rate");
    }

    [Theory]
    [InlineData(null, 0)]
    [InlineData(1.0, 1 / 65536.0)]
    public void What_is_written_comes_back_with_its_bursts(double? fullScale, double tolerance) =>
        Gen.Select(Gen.Int[1, 1000], Gen.Float[-0.99f, 0.99f].Array[1, 70]).Array[1, 4].ForAll(
            bursts =>
            {
                var expected = new List<(int, long)>();
                using (var writer = new SigMfWriter(folder["run"], 1e10, fullScale))
                {
                    (int at, long index) = (0, 0);
                    foreach (var (gap, samples) in bursts)
                    {
                        expected.Add((at, index));
                        writer.StartBurst(index);
                        writer.Write(samples);
                        (at, index) = (at + samples.Length, index + samples.Length + gap);
                    }

                    writer.Complete();
                }

                var capture = ReadCapture.Of(folder["run.sigmf-data"]);
                Assert.Equal(expected, capture.Bursts);
                Assert.Equal(bursts.SelectMany(burst => burst.Item2), capture.Samples, (a, b) => Math.Abs(a - b) <= tolerance);
            },
            count: 40);

    [Fact]
    public void Sixteen_bits_clip_rather_than_wrap()
    {
        using var writer = new SigMfWriter(folder["run"], 1, int16FullScale: 2);
        writer.Write([.. Enumerable.Repeat(5f, 100), .. Enumerable.Repeat(-5f, 100)]);
        writer.Complete();

        Assert.Equal([32767 / 32768f, -1], ReadCapture.Of(folder["run"]).Samples.Distinct());
    }

    [Fact]
    public void Annotations_are_in_order_and_count_the_files_own_samples() => Assert.Equal(
        [("A", 10, 30), ("B", 120, 80)],
        JsonElement.Parse(WriteAnnotated()).GetProperty("annotations").EnumerateArray().Select(each => (
            each.GetProperty("core:label").GetString(),
            each.GetProperty("core:sample_start").GetInt32(),
            each.GetProperty("core:sample_count").GetInt32())));

    [SkippableFact]
    public async Task What_is_written_validates_against_the_official_schema()
    {
        var schema = await JsonSchema.FromJsonAsync(await File.ReadAllTextAsync(Needs.Data("sample-files/sigmf-schema.json")));
        string meta = WriteAnnotated();

        Assert.Empty(schema.Validate(meta));
        Assert.NotEmpty(schema.Validate(meta.Replace("core:version", "version", StringComparison.Ordinal)));
    }

    [Fact]
    public void Damaged_metadata_or_archives_give_samples_or_a_clear_error()
    {
        folder.Write("run.sigmf-data", new byte[64]);
        string meta = Meta(
            $"{Bytes}, 'core:num_channels': 2, 'core:trailing_bytes': 2, 'core:offset': 0",
            "{'core:sample_start': 0, 'core:header_bytes': 2}, {'core:sample_start': 9, 'core:global_index': 100}");

        Seeded.SurvivesDamage(Utf8(meta), damaged => ReadCapture.Of(folder.Write("run.sigmf-meta", damaged)), count: 1000);
        Seeded.SurvivesDamage(Archive("run/run"), damaged => ReadCapture.Of(folder.Write("run.sigmf", damaged)));
    }

    private static string Meta(string global, string captures) =>
        $"{{'global': {{{global}}}, 'captures': [{captures}], 'annotations': []}}".Replace('\'', '"');

    private static byte[] Encode(float value, string datatype)
    {
        int size = datatype[2] switch { '8' => 1, '1' => 2, '3' => 4, _ => 8 };
        byte[] bytes = datatype[1] == 'f'
            ? (size == 4 ? BitConverter.GetBytes(value) : BitConverter.GetBytes((double)value))
            : BitConverter.GetBytes((long)((value + (datatype[1] == 'u' ? 1.0 : 0)) * Math.Pow(2, (8 * size) - 1)))[..size];
        return datatype.EndsWith("_be", StringComparison.Ordinal) ? [.. bytes.Reverse()] : bytes;
    }

    private static byte[] Archive(string member)
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes, TarEntryFormat.Gnu))
        {
            foreach (var (extension, content) in new[] { ("data", new byte[] { 64, 128, 0 }), ("meta", Utf8(Meta(Bytes, ""))) })
            {
                tar.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, $"{member}.sigmf-{extension}")
                {
                    DataStream = new MemoryStream(content),
                    ModificationTime = DateTimeOffset.UnixEpoch,
                });
            }
        }

        return bytes.ToArray();
    }

    private string Recording(string global, string captures, byte[] data)
    {
        folder.Write("run.sigmf-data", data);
        return folder.Write("run.sigmf-meta", Meta(global, captures));
    }

    private string WriteAnnotated()
    {
        using var writer = new SigMfWriter(folder["run"], 1e9);
        writer.Write(new float[100]);
        writer.StartBurst(5000);
        writer.Write(new float[100]);
        writer.Annotate(new Frame("B", 5020e-9, 1, 1, "1"), durationSeconds: 500e-9);
        writer.Annotate(new Frame("A", 10e-9, 1, 1, "1"), durationSeconds: 30e-9);
        writer.Complete();
        return File.ReadAllText(folder["run.sigmf-meta"]);
    }
}
