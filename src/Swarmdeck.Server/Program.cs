using Swarmdeck.Server.Commands;

return await CommandLine.RunAsync(args);
