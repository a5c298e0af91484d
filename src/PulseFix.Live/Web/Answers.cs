using System.IO.Compression;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using PulseFix.Formats;

namespace PulseFix.Live.Web;

/// <summary>The kinds of answer that the server gives.</summary>
internal static class Answers
{
    private const string PageFolder = "page/";

    private static readonly FileExtensionContentTypeProvider ContentTypes = new();

    public static bool IsPageFile(string name) => EmbeddedFiles<WebContent>.Paths.Contains(PageFolder + name);

    /// <summary>The media type that a file's extension stands for, or null.</summary>
    public static string? ContentTypeOf(string name) => ContentTypes.TryGetContentType(name, out string? type) ? type : null;

    public static Task SendPageFileAsync(this HttpResponse response, string name) =>
        response.SendAsync($"{ContentTypeOf(name)}; charset=utf-8", EmbeddedFiles<WebContent>.Bytes(PageFolder + name));

    public static Task SendAsync(this HttpResponse response, string contentType, byte[] body)
    {
        response.ContentType = contentType;
        response.ContentLength = body.Length;
        return response.Body.WriteAsync(body).AsTask();
    }

    /// <summary>Compresses for a client that accepts it, as a browser does. A thousand anchors then take a tenth of the bytes.</summary>
    public static async Task SendJsonAsync(this HttpResponse response, Action<Utf8JsonWriter> write)
    {
        response.ContentType = "application/json";
        response.Headers.Vary = "Accept-Encoding";
        var accepted = response.HttpContext.Request.GetTypedHeaders().AcceptEncoding;
        bool isPacked = accepted.Any(coding => coding.Value == "gzip" && coding.Quality is not 0);
        response.Headers.ContentEncoding = isPacked ? "gzip" : null;
        await using var packer = isPacked ? new GZipStream(response.Body, CompressionLevel.Fastest, leaveOpen: true) : null;
        await using var json = packer is null ? new Utf8JsonWriter(response.BodyWriter) : new Utf8JsonWriter(packer);
        write(json);
    }

    public static Task RefuseAsync(this HttpResponse response, int status, string reason)
    {
        response.StatusCode = status;
        response.ContentType = "text/plain; charset=utf-8";
        return response.WriteAsync(reason + "\n");
    }
}
