using System.Net;
using System.Net.ServerSentEvents;
using PulseFix.Bench;

namespace PulseFix.Live.Tests.Web;

public sealed class MonitoringTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task Promtool_accepts_the_metrics_whatever_an_anchor_is_called()
    {
        string hall = File.ReadAllText(Hall.WriteSite(folder));
        string site = folder.Write("odd.toml", hall.Replace("\"A8\"", "\"a\\\"} 1\\\\\"", StringComparison.Ordinal));
        await using var served = await Served.StartAsync("--site", site, "--input", "udp://127.0.0.1:0");
        var events = await served.ListenAsync();
        var rows = Hall.Still.Rows();
        await served.SendAsync(rows);
        served.Send("no,row\n");

        string text = await Wait.ForAsync(
            "the anchors' health",
            () => served.Http.GetStringAsync("/metrics"),
            text => text.Contains("pulsefix_anchor_confidence_ratio{anchor=\"A1\"}", StringComparison.Ordinal)
                && text.Contains("pulsefix_bad_rows_total 1\n", StringComparison.Ordinal));

        Assert.Equal(("", ""), Outside.Run("promtool", ["check", "metrics"], text));
        Assert.Contains($"pulsefix_rows_total {rows.Length}\n", text, StringComparison.Ordinal);
        Assert.Contains("pulsefix_anchor_up{anchor=\"a\\\"} 1\\\\\"} 0\n", text, StringComparison.Ordinal);
        Assert.Matches("pulsefix_fix_latency_seconds_count [1-9]", text);
        await Wait.ForAsync($"the count of ok fixes in {text}", () => events.Count(fix => (string?)fix["status"] == "ok") is > 0 and var ok
            && text.Contains($"pulsefix_fixes_total{{status=\"ok\"}} {ok}\n", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Agents_add_no_series_and_the_metrics_need_the_token()
    {
        await using var served = await Served.StartUdpAsync(folder, "--token", "0123456789abcdef");
        Assert.Equal(HttpStatusCode.Unauthorized, (await served.Http.GetAsync("/metrics")).StatusCode);
        served.Http.DefaultRequestHeaders.Authorization = new("Bearer", "0123456789abcdef");

        await served.SendAsync(Hall.WithAgents([.. Enumerable.Range(0, 20).Select(i => $"tag-{i}")]).Rows());

        string text = await served.Http.GetStringAsync("/metrics");
        Assert.Contains("pulsefix_agents 20\n", text, StringComparison.Ordinal);
        Assert.DoesNotContain("tag-", text, StringComparison.Ordinal);
        Assert.InRange(text.Split('\n').Count(line => line is [not '#', ..]), 50, 50 + (10 * Hall.Site.Anchors.Count));
    }

    [SkippableFact]
    public async Task Behind_nginx_a_few_events_come_through_without_waiting_for_more()
    {
        string nginx = Needs.Program("nginx");
        await using var served = await Served.StartUdpAsync(folder);
        int port = OutletRig.FreePort();
        string[] uses = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        string temporary = string.Concat(uses.Select(use => $"{use}_temp_path .; "));
        string settings = folder.Write("nginx.conf", $$"""
            daemon off; master_process off; pid nginx.pid; events { }
            http {
              access_log off; {{temporary}}
              server { listen 127.0.0.1:{{port}}; location / { proxy_pass {{served.Http.BaseAddress}}; } }
            }
            """);
        using var proxy = new Child(new(nginx, ["-p", folder["."], "-e", "stderr", "-c", settings]));
        (await Child.ConnectAsync(port)).Dispose();
        using var timeout = new CancellationTokenSource(Wait.Patience);
        await using var events = await served.Http.GetStreamAsync($"http://127.0.0.1:{port}/api/events", timeout.Token);

        // These give under 1 kB of events. The repeats of a lost agent would need over a minute to fill nginx's buffer.
        await served.SendAsync(Hall.Still.Rows().TakeWhile(row => row.TimeSeconds < 0.35));

        var first = await SseParser.Create(events).EnumerateAsync(timeout.Token).FirstAsync();
        Assert.Contains("rover", first.Data, StringComparison.Ordinal);
    }
}
