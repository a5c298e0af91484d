using Microsoft.AspNetCore.Http;

namespace PulseFix.Live.Web;

/// <summary>What a request's query asks for under one key, which it may repeat. Without the key, it asks for everything.</summary>
internal sealed class Selection(HttpRequest request, string key)
{
    private readonly HashSet<string?> wanted = [.. request.Query[key]];

    public bool Has(string value) => wanted.Count == 0 || wanted.Contains(value);

    /// <summary>Whether it asks for nothing but these.</summary>
    public bool IsAmong(IEnumerable<string> known) => wanted.IsSubsetOf(known);
}
