package comove.cli.internal;

import static comove.cli.internal.console.Console.BAD_INPUT;
import static comove.cli.internal.console.Console.FAILED;

import comove.backend.BackendUnavailableException;
import comove.backend.NumericalException;
import comove.backend.internal.DeviceFailure;
import comove.cli.internal.backends.BackendsCommand;
import comove.cli.internal.backtest.BacktestCommand;
import comove.cli.internal.batch.BatchCommand;
import comove.cli.internal.batch.Commands;
import comove.cli.internal.console.Console;
import comove.cli.internal.console.Flags;
import comove.cli.internal.console.Guard;
import comove.cli.internal.console.Subcommand;
import comove.cli.internal.fit.FitCommand;
import comove.cli.internal.fit.ParametersCommand;
import comove.cli.internal.fit.PosteriorCommand;
import comove.cli.internal.fit.SelectCommand;
import comove.cli.internal.nowcast.ContributionsCommand;
import comove.cli.internal.nowcast.ForecastCommand;
import comove.cli.internal.nowcast.NewsCommand;
import comove.cli.internal.nowcast.NowcastCommand;
import comove.cli.internal.nowcast.WhatIfCommand;
import comove.cli.internal.simulate.SimulateCommand;
import comove.cli.internal.structural.FevdCommand;
import comove.cli.internal.structural.HistoryCommand;
import comove.cli.internal.structural.IrfCommand;
import comove.model.internal.files.NamedOutput;
import comove.panel.InputException;
import comove.panel.Period;
import comove.panel.Span;
import comove.panel.Units;
import comove.panel.internal.Text;
import comove.report.internal.Provenance;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.InvalidPathException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * Parses a command line, runs its subcommand, and turns each failure into a line and an exit code.
 */
@Command(
    name = "comove",
    mixinStandardHelpOptions = true,
    versionProvider = Comove.Version.class,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true,
    description = "Dynamic factor models and FAVARs for large, ragged, mixed-frequency panels.",
    footer = {
      "",
      "Start with: comove demo",
      "Options can also come from a file, as in: comove fit @options.txt"
    })
public final class Comove {
  private static final Map<String, Supplier<Subcommand>> COMMANDS = new LinkedHashMap<>();

  static {
    COMMANDS.put("demo", DemoCommand::new);
    COMMANDS.put("inspect", InspectCommand::new);
    COMMANDS.put("nowcast", NowcastCommand::new);
    COMMANDS.put("fit", FitCommand::new);
    COMMANDS.put("forecast", ForecastCommand::new);
    COMMANDS.put("irf", IrfCommand::new);
    COMMANDS.put("select", SelectCommand::new);
    COMMANDS.put("news", NewsCommand::new);
    COMMANDS.put("contributions", ContributionsCommand::new);
    COMMANDS.put("backtest", BacktestCommand::new);
    COMMANDS.put("fevd", FevdCommand::new);
    COMMANDS.put("history", HistoryCommand::new);
    COMMANDS.put("whatif", WhatIfCommand::new);
    COMMANDS.put("parameters", ParametersCommand::new);
    COMMANDS.put("posterior", PosteriorCommand::new);
    COMMANDS.put("batch", () -> new BatchCommand(Jobs.ALL));
    COMMANDS.put("simulate", SimulateCommand::new);
    COMMANDS.put("report", ReportCommand::new);
    COMMANDS.put("backends", BackendsCommand::new);
  }

  private Comove() {}

  /** The whole command line, as a batch sees it. */
  public enum Jobs implements Commands {
    ALL;

    @Override
    public Optional<CommandSpec> find(String name) {
      return Optional.ofNullable(parser(name).getSubcommands().get(name))
          .map(CommandLine::getCommandSpec);
    }

    @Override
    public int run(Console console, List<String> arguments) {
      return Comove.run(console, arguments.toArray(String[]::new));
    }
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"comove " + Provenance.release()};
    }
  }

  /** Runs one command line and returns its exit code. Several may run at once. */
  public static int run(Console console, String... args) {
    try {
      int exit = dispatch(console, parser(args), args);
      console.checkOutput();
      return exit;
    } catch (NamedOutput.ClosedPipe e) {
      return 0;
    } catch (ParameterException e) {
      return console.fail(BAD_INPUT, describe(e));
    } catch (InputException | InvalidPathException | CommandLine.InitializationException e) {
      return console.fail(BAD_INPUT, Flags.WORDING.message(e));
    } catch (BackendUnavailableException | DeviceFailure e) {
      return console.failOnBackend(e);
    } catch (NumericalException | CancellationException e) {
      return console.fail(FAILED, Flags.WORDING.message(e));
    } catch (IOException e) {
      return console.fail(FAILED, describe(e));
    } catch (UncheckedIOException e) {
      return console.fail(FAILED, describe(Objects.requireNonNull(e.getCause())));
    } catch (OutOfMemoryError e) {
      return console.fail(
          FAILED,
          "out of memory at "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB; allow more, as with JAVA_OPTS=-Xmx16g, or ask for less");
    } finally {
      console.finish();
    }
  }

  /** The names of the subcommands. */
  public static List<String> names() {
    return List.copyOf(COMMANDS.keySet());
  }

  /** Sets the options of a subcommand from {@link Jobs#find}, with any fault as bad input. */
  public static ParseResult parse(CommandSpec command, List<String> arguments) {
    try {
      return command.parent().commandLine().parseArgs(arguments.toArray(String[]::new));
    } catch (ParameterException e) {
      throw new InputException(describe(e), e);
    }
  }

  /**
   * A parser for these arguments. Reflection is slow, so it knows only the subcommand they name.
   */
  static CommandLine parser(String... args) {
    CommandLine parser = new CommandLine(new Comove());
    boolean named =
        args.length > 0
            && (COMMANDS.containsKey(args[0]) || List.of(args).equals(List.of("--version")));
    COMMANDS.forEach(
        (name, command) -> {
          if (!named || name.equals(args[0])) {
            parser.addSubcommand(name, command.get());
          }
        });
    return parser
        .registerConverter(String.class, Text::unquoted)
        .registerConverter(Period.class, Period::parse)
        .registerConverter(Span.class, Span::parse)
        .registerConverter(Units.class, Units::parse)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true);
  }

  private static int dispatch(Console console, CommandLine parser, String[] args)
      throws IOException {
    PrintWriter out = console.text();
    ParseResult parsed = parser.setOut(out).parseArgs(args);
    if (CommandLine.printHelpIfRequested(parsed)) {
      return 0;
    }
    if (!parsed.hasSubcommand()) {
      parser.usage(out);
      return BAD_INPUT;
    }
    return Guard.run(parsed, console);
  }

  private static String describe(ParameterException e) {
    String message =
        e.getCause() instanceof InputException cause
            ? Flags.WORDING.message(cause)
            : e.getMessage();
    if (String.valueOf(message).contains("KEY=VALUE")) {
      return message + "; a name with a comma needs its own quotes, as in '\"A, B\"=5'";
    }
    List<String> near =
        e instanceof UnmatchedArgumentException unmatched ? unmatched.getSuggestions() : List.of();
    return message + (near.isEmpty() ? "" : "; did you mean " + String.join(" or ", near) + "?");
  }

  private static String describe(IOException e) {
    return e instanceof AccessDeniedException
        ? "no permission for " + e.getMessage()
        : "cannot read or write: " + e.getMessage();
  }
}
