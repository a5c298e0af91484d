using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using PulseFix.Formats;
using PulseFix.Live.Outlets;
using PulseFix.Live.Settings;

namespace PulseFix.Live.Web;

/// <summary>Sends one client every fix, or those of the agents that it asks for, as server-sent events.</summary>
internal static class EventStream
{
    /// <summary>Bounds what is buffered for a client between two flushes, where it can stall.</summary>
    private const int FixesPerFlush = 256;

    /// <summary>Proxies close a connection that stays quiet, so a comment is sent this often while there is no fix.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(10);

    public static async Task ServeAsync(HttpContext context, FixBroadcast clients)
    {
        if (clients.Join(new Selection(context.Request, "agent").Has) is not { } queue)
        {
            await context.Response.RefuseAsync(
                StatusCodes.Status503ServiceUnavailable, $"The event stream has its limit of {LiveLimits.StreamClients} clients.");
            return;
        }

        try
        {
            context.Response.ContentType = "text/event-stream";

            // Without this, nginx holds events back until its buffer is full.
            context.Response.Headers["X-Accel-Buffering"] = "no";
            if (HttpMethods.IsGet(context.Request.Method))
            {
                await context.Response.StartAsync(context.RequestAborted);
                await PumpAsync(queue, context.Response.BodyWriter, context.RequestAborted);
            }
        }
        catch (Exception failure) when (failure is OperationCanceledException or TimeoutException)
        {
            context.Abort();
        }
        finally
        {
            clients.Leave(queue);
        }
    }

    private static async Task PumpAsync(FixQueue queue, PipeWriter body, CancellationToken gone)
    {
        // The body offers no room once its client has gone, so the text is put together apart from it.
        var text = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(text);
        do
        {
            int count = 0;
            for (; count < FixesPerFlush && queue.TryTake(out var fix); count++)
            {
                text.Write("data: "u8);
                json.Reset();
                FixText.WriteJson(json, fix);
                json.Flush();
                text.Write("\n\n"u8);
            }

            text.Write(count == 0 ? ":\n\n"u8 : []);
            await body.WriteAsync(text.WrittenMemory, gone).AsTask().WaitAsync(LiveLimits.Stall, gone);
            text.ResetWrittenCount();
        }
        while (await IsDueAsync(queue, gone));
    }

    /// <summary>Waits for a fix or for the time of a heartbeat. False once there will be no more fixes.</summary>
    private static async ValueTask<bool> IsDueAsync(FixQueue queue, CancellationToken gone)
    {
        using var quiet = CancellationTokenSource.CreateLinkedTokenSource(gone);
        quiet.CancelAfter(Heartbeat);
        try
        {
            return await queue.WaitAsync(quiet.Token);
        }
        catch (OperationCanceledException) when (!gone.IsCancellationRequested)
        {
            return true;
        }
    }
}
