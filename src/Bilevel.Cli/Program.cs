using Bilevel.Cli;

if (args is ["solve", ..])
{
    WarmUp.Start(asJson: Array.IndexOf(args, "--json") >= 0);
}

using var interruption = new Interruption();
return Tool.Run(args, new(Console.Out, Console.Error, IsInteractive: !Console.IsErrorRedirected), interruption.Token);
