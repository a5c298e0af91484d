using PulseFix.Cli;
using PulseFix.Cli.Commands;

const int InternalFault = 70;

using var profile = args is ["receive", ..] ? StartupProfile.Start("receive") : null;
if (args is ["receive", ..] && profile is not { IsPlaying: true })
{
    ReceiverWarmUp.Start();
}

try
{
    return await CommandLine.RunAsync(args, Terminal.OfProcess());
}
catch (Exception fault)
{
    // Caught here and not deeper, so that tests still see a fault of ours as the crash that it is.
    var cause = fault.GetBaseException();
    string place = $"{cause.TargetSite?.DeclaringType?.Name}.{cause.TargetSite?.Name}";
    Console.Error.WriteLine(Terminal.Printable($"error: a fault in PulseFix itself ({cause.GetType().Name} in {place}): {cause.Message}"));
    return InternalFault;
}
