using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;
using PulseFix.Formats;
using PulseFix.Live.State;

namespace PulseFix.Live.Web;

/// <summary>What each path answers. Nothing here changes the server.</summary>
internal sealed class Routes(WebContent content)
{
    public const string EventsPath = "/api/events";

    /// <summary>An SVG floor plan that is opened by itself is a document, and must not run scripts under the server's origin.</summary>
    private const string ImagePolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; sandbox";

    private static readonly string[] AnchorStates = [.. Enum.GetValues<AnchorStatus>().Select(TomlTable.WordFor)];

    /// <summary>What needs no token, as it tells nothing about the site: the probe, and the looks of the page that asks for one.</summary>
    public static bool IsOpenToAll(PathString path) => path.Value is "/healthz" or "/style.css" or "/icon.svg";

    public Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        var response = context.Response;
        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            response.Headers.Allow = "GET, HEAD";
            return response.RefuseAsync(StatusCodes.Status405MethodNotAllowed, "This server can only be read.");
        }

        return request.Path.Value switch
        {
            "/" => response.SendPageFileAsync("index.html"),
            "/healthz" => response.SendJsonAsync(json => ApiJson.WriteHealth(json, content.Status())),
            "/api/fixes" when request.Query["format"] is [var format] => SendFixesAsync(response, format, FixesFor(request)),
            "/api/fixes" => response.SendJsonAsync(json => ApiJson.WriteFixes(json, FixesFor(request))),
            "/api/anchors" => SendAnchorsAsync(request, response),
            "/api/status" => response.SendJsonAsync(json => ApiJson.WriteStatus(json, content)),
            "/metrics" => content.Metrics.SendAsync(response),
            EventsPath => EventStream.ServeAsync(context, content.Events),
            "/floor-plan" when content.FloorPlan is { } plan => SendFloorPlanAsync(response, plan),
            ['/', .. var name] when Answers.IsPageFile(name) => response.SendPageFileAsync(name),
            _ => response.RefuseAsync(
                StatusCodes.Status404NotFound, $"Try /, /api/fixes, /api/anchors, /api/status, {EventsPath} or /metrics."),
        };
    }

    private static Task SendFloorPlanAsync(HttpResponse response, FloorPlan plan)
    {
        response.Headers.ContentSecurityPolicy = ImagePolicy;
        return response.SendAsync(plan.ContentType, plan.Image);
    }

    private Fix[] FixesFor(HttpRequest request)
    {
        var agents = new Selection(request, "agent");
        return Array.FindAll(content.Fixes.Latest(), fix => agents.Has(fix.Agent));
    }

    private Task SendAnchorsAsync(HttpRequest request, HttpResponse response)
    {
        Selection ids = new(request, "id"), states = new(request, "status");
        if (!states.IsAmong(AnchorStates))
        {
            return response.RefuseAsync(StatusCodes.Status400BadRequest, $"The status is one of {string.Join(", ", AnchorStates)}.");
        }

        var reports = content.Locator.Anchors.Where(report => ids.Has(report.Anchor.Id) && states.Has(AnchorStates[(int)report.Status]));
        return response.SendJsonAsync(json => ApiJson.WriteAnchors(json, reports));
    }

    private Task SendFixesAsync(HttpResponse response, string? name, Fix[] fixes)
    {
        if (FixFormat.Named(name) is not { HoldsOneAgent: false } format || format == FixFormat.Mcap)
        {
            return response.RefuseAsync(StatusCodes.Status400BadRequest, "The format can be csv, jsonl or geojson.");
        }

        try
        {
            using var text = new StringWriter(CultureInfo.InvariantCulture);
            var writer = format.Widened(content.Options.IsWide).CreateWriter(text, content.Site, _ => { });
            Array.ForEach(fixes, fix => writer.Write(fix));
            writer.Complete();
            string type = format == FixFormat.Csv ? "text/csv" : format == FixFormat.GeoJson ? "application/geo+json" : "application/jsonl";
            return response.SendAsync($"{type}; charset=utf-8", Encoding.UTF8.GetBytes(text.ToString()));
        }
        catch (InputException unplaced)
        {
            return response.RefuseAsync(StatusCodes.Status400BadRequest, unplaced.Message);
        }
    }
}
