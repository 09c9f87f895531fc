using Bilevel.Cli;

using var interruption = new Interruption();
return Tool.Run(args, new(Console.Out, Console.Error, IsInteractive: !Console.IsErrorRedirected), interruption.Token);
