using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using PulseFix.Formats;
using PulseFix.Reports.Charts;

namespace PulseFix.Reports.Pages;

/// <summary>Builds one offline HTML file. It takes only plain text and charts, so nothing that it is given can become markup.</summary>
internal sealed class HtmlPage(string title)
{
    /// <summary>A table with more rows scrolls in a box of its own, under a search.</summary>
    private const int MostPlainRows = 24;

    /// <summary>A cell with no more letters stays on one line, so that no number is parted from its unit.</summary>
    private const int LongestUnbroken = 30;

    /// <summary>The script shows it, so that a viewer without scripts has no box that does nothing.</summary>
    private const string SearchBox =
        """<div class="search" hidden><input type="search" placeholder="Find" aria-label="Find in the table"><span></span></div>""";

    private readonly StringBuilder body = new();
    private bool hasSearch;

    /// <summary>A browser hashes a script with its line ends made plain.</summary>
    private static string SearchScript => EmbeddedFiles<HtmlPage>.Text("search.js").ReplaceLineEndings("\n");

    /// <summary>The search's script is the only one that may run.</summary>
    private string Policy => "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
        + (hasSearch ? $"; script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(SearchScript)))}'" : "");

    public HtmlPage Heading(string text) => Element("h2", text);

    public HtmlPage Paragraph(string text) => Element("p", text);

    /// <summary>A remark that must not be missed, such as that the results are simulated.</summary>
    public HtmlPage Banner(string text) => Element("aside", text);

    public HtmlPage List(IEnumerable<string> items) => Markup($"<ul>{string.Concat(items.Select(item => Tag("li", item)))}</ul>");

    /// <summary>Adds texts that each have a few words before them, in two columns where there is room.</summary>
    public HtmlPage Terms(IEnumerable<(string Term, string Text)> items) =>
        Markup($"<dl>{string.Concat(items.Select(item => Tag("dt", item.Term) + Tag("dd", item.Text)))}</dl>");

    public HtmlPage Table(ReportTable table) => Table(table.Header, table.Rows);

    public HtmlPage Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        string[] lines = [.. rows.Select(row => Row("td", row))];
        bool isLong = lines.Length > MostPlainRows;
        hasSearch |= isLong;
        string opening = isLong ? $"{SearchBox}<div class=\"table long\">" : "<div class=\"table\">";
        return Markup($"{opening}<table><thead>{Row("th", header)}</thead><tbody>{string.Concat(lines)}</tbody></table></div>");
    }

    /// <summary>Adds a chart. Charts that follow one another stand side by side where there is room.</summary>
    public HtmlPage Figure(Chart chart, string? caption = null) => Markup(
        $"<figure{(chart.Width >= 2 * Chart.MapWidth ? " class=wide" : "")}>{chart.ToSvg()}"
        + $"{(caption is null ? "" : Tag("figcaption", caption))}</figure>");

    /// <summary>Adds strips across the whole page.</summary>
    public HtmlPage Figure(StripChart chart) => Markup(chart.ToHtml());

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="{Policy}">
        {Tag("title", title)}
        <style>
        {EmbeddedFiles<HtmlPage>.Text("report.css")}</style>
        </head>
        <body>
        {Tag("h1", title)}
        {body}{(hasSearch ? $"<script>{SearchScript}</script>" : "")}</body>
        </html>

        """);

    private static string Tag(string name, string text, string attributes = "") =>
        $"<{name}{attributes}>{WebUtility.HtmlEncode(text)}</{name}>";

    private static string Row(string cell, IEnumerable<string> texts) =>
        $"<tr>{string.Concat(texts.Select(text => Tag(cell, text, text.Length > LongestUnbroken ? " class=prose" : "")))}</tr>\n";

    private HtmlPage Element(string name, string text) => Markup(Tag(name, text));

    private HtmlPage Markup(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
