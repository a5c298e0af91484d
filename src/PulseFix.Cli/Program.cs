using PulseFix.Cli;

return await CommandLine.RunAsync(args, Terminal.OfProcess());
