using PulseFix.Live.Outlets;
using PulseFix.Live.Settings;
using PulseFix.Live.State;

namespace PulseFix.Live.Web;

/// <summary>All that the page and the HTTP interface show of a server.</summary>
/// <param name="Site">The anchors and their space.</param>
/// <param name="Options">What the user asked for.</param>
/// <param name="FloorPlan">The picture under the map, if there is one.</param>
/// <param name="Locator">Has the anchors' health.</param>
/// <param name="Fixes">Has the latest fixes.</param>
/// <param name="Events">The clients of the event stream.</param>
/// <param name="Metrics">What Prometheus is given.</param>
/// <param name="Status">Tells how the server is doing now.</param>
internal sealed record WebContent(
    Site Site, LiveOptions Options, FloorPlan? FloorPlan, LiveLocator Locator, ServedFixes Fixes,
    FixBroadcast Events, ServerMetrics Metrics, Func<LiveStatus> Status);
