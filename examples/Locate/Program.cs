using PulseFix;
using PulseFix.Positioning;
using PulseFix.Simulation;

var site = new Site([new("A", new(0, 0, 2.5)), new("B", new(8, 0, 2.5)), new("C", new(8, 6, 2.5)), new("D", new(0, 6, 2.5))]);
var locator = new Locator(site, new LocatorOptions { HeightMetres = 1, RateHz = 1 });
locator.FixReady += fix => Console.WriteLine($"{fix.Agent} at {fix.Position} ± {fix.Radius95Metres:F2} m, {fix.Status}");
locator.NoticeRaised += Console.Error.WriteLine;

// A simulator stands in for your radios, which give: new Reception("A", "tag", rxTicks) { TxTicks = txTicks }
var radios = new PacketSimulator(new Scenario(site) { DurationSeconds = 5, Agents = [new("tag") { Position = new(3, 2, 1) }] });
foreach (var reception in radios.Receptions())
{
    locator.Push(reception);
}

locator.Complete();
