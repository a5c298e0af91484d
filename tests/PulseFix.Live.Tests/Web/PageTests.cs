using System.Text.RegularExpressions;
using Microsoft.Playwright;
using PulseFix.Reports.Pages;
using static Microsoft.Playwright.Assertions;

namespace PulseFix.Live.Tests.Web;

/// <summary>The page in a real browser. The tests share one, since starting it takes longer than they do.</summary>
public sealed partial class PageTests(PageTests.Chromium chromium) : IClassFixture<PageTests.Chromium>, IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly List<string> complaints = [];

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task Agents_move_and_a_silenced_anchor_and_then_a_stale_feed_and_a_lost_server_are_flagged()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        string[] silenced = [];
        await using var served = await Served.StartUdpAsync(folder);
        await using var browser = await chromium.OpenAsync(new());
        var page = await LoadAsync(browser, served);
        await Expect(page.Locator("#feed")).ToHaveTextAsync("Waiting");

        served.Play(Hall.WithAgents(Markup, "cart"), row => !silenced.Contains(row.TxId));
        await Expect(page.Locator("#agents tbody td:first-child")).ToHaveTextAsync([Markup, "cart"]);
        await Expect(page.Locator("#agent-count")).ToHaveTextAsync("2 of 2 ok");
        await ExpectChangeAsync("the cart's row", () => page.Locator("#agents tbody tr").Last.InnerTextAsync());
        await ExpectChangeAsync("the map", () => page.EvaluateAsync<string>("document.querySelector('canvas').toDataURL()"));
        await Expect(page.Locator("#agents tbody tr:last-child td:nth-last-child(-n+2)")).ToHaveTextAsync([Metres(), Metres()]);
        await Expect(page.Locator("#map button")).ToHaveCountAsync(0);
        await Expect(page.Locator("#agents img")).ToHaveCountAsync(0);

        silenced = ["A3"];
        await Expect(page.Locator("#anchors tr[data-level=bad] td:nth-child(-n+2)")).ToHaveTextAsync(["A3", "silent"]);
        await Expect(page.Locator("#warnings")).ToContainTextAsync("Anchor A3 has been silent");

        silenced = [.. Hall.Site.Anchors.Select(anchor => anchor.Id)];
        await Expect(page.Locator("#banner")).ToContainTextAsync("The feed is stale");
        Assert.Empty(complaints);

        await served.StopAsync();
        await Expect(page.Locator("#feed")).ToHaveTextAsync("Offline");
    }

    [SkippableFact]
    public async Task Anchors_that_no_agent_measures_have_a_dash_for_their_confidence_and_raise_no_warning()
    {
        await using var served = await Served.StartUdpAsync(folder);
        await using var browser = await chromium.OpenAsync(new());
        var page = await LoadAsync(browser, served);

        served.Play(Hall.Still, row => row.RxId != "rover");

        await Expect(page.Locator("#anchor-count")).ToHaveTextAsync("8 unmeasured");
        await Expect(page.Locator("#anchors tr[data-level=idle] td:nth-child(4)")).ToHaveTextAsync(Enumerable.Repeat("–", 8));
        await Expect(page.Locator("#warnings")).ToHaveTextAsync("All is well.");
        Assert.Empty(complaints);
    }

    [SkippableFact]
    public async Task On_a_dark_phone_the_token_opens_a_page_that_fits_and_has_its_floor_plan_to_scale()
    {
        string plan = folder.Write("plan.svg", "<svg xmlns='http://www.w3.org/2000/svg' width='50' height='50'/>");
        await using var served = await Served.StartAsync("--token", "sesame", "--floor-plan", plan, "--floor-plan-bounds", "-2,0,28,10");
        await using var browser = await chromium.OpenAsync(new()
        {
            ViewportSize = new() { Width = 360, Height = 740 },
            ColorScheme = ColorScheme.Dark,
        });
        var page = await LoadAsync(browser, served);

        await page.FillAsync("#token", "sesame");
        await page.ClickAsync("button");

        await Expect(page.Locator("#simulated")).ToBeVisibleAsync();
        await Expect(page.Locator("#floor-plan")).ToHaveJSPropertyAsync("naturalWidth", 50);
        await Wait.ForAsync(
            "the plan's shape",
            () => page.Locator("#floor-plan").BoundingBoxAsync(),
            box => Math.Abs((box!.Width / box.Height) - 3) < 0.01);
        await Expect(page.Locator("html")).ToHaveJSPropertyAsync("scrollWidth", 360);
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(23, 28, 36)");
        Assert.Equal(served.Http.BaseAddress!.AbsoluteUri, page.Url);
    }

    [SkippableFact]
    public async Task Of_a_thousand_anchors_a_phone_lists_the_sick_first_and_finds_any_other()
    {
        const string Markup = "<b>dock</b>";
        string[] ids = [.. Enumerable.Range(0, 1000).Select(i => i == 900 ? Markup : $"A{i}")];
        string site = folder.Write("site.csv", "id,x_m,y_m,z_m\n" + string.Concat(ids.Select((id, i) => $"{id},{i % 40},{i / 40},3\n")));
        var rows = ids.Except([Markup]).Select(id => $"0,{id},1,{(id == "A0" ? "A1" : "A0")}\n");
        string log = folder.Write("log.csv", "time_s,anchor,range_m,agent\n" + string.Concat(rows));
        await using var served = await Served.StartAsync("--site", site, "--input", log);
        await using var browser = await chromium.OpenAsync(new() { ViewportSize = new() { Width = 360, Height = 740 } });
        var page = await LoadAsync(browser, served);
        var listed = page.Locator("#anchors tbody td:first-child");

        await Expect(listed).ToHaveTextAsync([Markup, .. ids[..11]]);
        await Expect(page.Locator("#anchor-note")).ToContainTextAsync("988 more");
        await page.FillAsync("#anchor-search", "unheard");
        await Expect(listed).ToHaveTextAsync([Markup]);
        await page.FillAsync("#anchor-search", "a77");
        await Expect(listed).ToHaveTextAsync(["A77", .. ids[770..780]]);
        await listed.First.ClickAsync();
        await Expect(page.Locator("canvas")).ToHaveClassAsync("zoomed");
        await Expect(page.Locator("html")).ToHaveJSPropertyAsync("scrollWidth", 360);
        Assert.Empty(complaints);
    }

    [SkippableFact]
    public async Task The_search_of_a_long_table_in_a_report_runs_under_the_reports_own_policy()
    {
        string report = new HtmlPage("Anchors").Table(["id"], Enumerable.Range(0, 100).Select(i => new[] { $"<A{i}>" })).ToString();
        await using var browser = await chromium.OpenAsync(new());
        var page = await browser.NewPageAsync();
        await page.GotoAsync(new Uri(folder.Write("report.html", report)).AbsoluteUri);

        await page.FillAsync(".search input", "a42");

        await Expect(page.Locator("tbody tr:visible")).ToHaveTextAsync(["<A42>"]);
    }

    [GeneratedRegex(@"^\d\.\d\d$")]
    private static partial Regex Metres();

    private static async Task ExpectChangeAsync(string what, Func<Task<string>> read)
    {
        string before = await read();
        await Wait.ForAsync($"a change in {what}", read, now => now != before);
    }

    /// <summary>Opens the page, and notes its errors, its dialogs, and whatever it would fetch from elsewhere.</summary>
    private async Task<IPage> LoadAsync(IBrowserContext browser, Served served)
    {
        string home = served.Http.BaseAddress!.AbsoluteUri;
        var page = await browser.NewPageAsync();
        page.PageError += (_, error) => complaints.Add(error);
        page.Dialog += (_, dialog) => complaints.Add(dialog.Message);
        page.Request += (_, request) => complaints.AddRange(request.Url.StartsWith(home, StringComparison.Ordinal) ? [] : [request.Url]);
        await page.GotoAsync(home);
        return page;
    }

    public sealed class Chromium : IAsyncLifetime
    {
        private IPlaywright? playwright;
        private IBrowser? browser;

        public Task InitializeAsync() => Task.CompletedTask;

        public async Task<IBrowserContext> OpenAsync(BrowserNewContextOptions options)
        {
            string path = Needs.Program("chromium");
            float patience = (float)Wait.Patience.TotalMilliseconds;
            SetDefaultExpectTimeout(patience);
            playwright ??= await Playwright.CreateAsync();
            browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = ["--disable-gpu"] });
            var context = await browser.NewContextAsync(options);
            context.SetDefaultTimeout(patience);
            return context;
        }

        public async Task DisposeAsync()
        {
            await (browser?.CloseAsync() ?? Task.CompletedTask);
            playwright?.Dispose();
        }
    }
}
