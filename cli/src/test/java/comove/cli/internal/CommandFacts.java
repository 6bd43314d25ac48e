package comove.cli.internal;

import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What a script can write after each command. */
final class CommandFacts {
  private CommandFacts() {}

  /** Adds the facts of a command and of its subcommands, under each of their names. */
  static void add(CommandSpec command, Promises promises) {
    add(command.name(), command, promises);
  }

  private static void add(String subject, CommandSpec command, Promises promises) {
    Consumer<String> facts = fact -> promises.add(subject, fact);
    facts.accept(Promises.OPEN);
    for (OptionSpec option : command.options()) {
      for (String name : option.names()) {
        addArgument(name, option, facts);
      }
    }
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      addArgument("argument " + (parameter.index().min() + 1), parameter, facts);
    }
    command
        .subcommands()
        .forEach((name, sub) -> add(subject + " " + name, sub.getCommandSpec(), promises));
  }

  private static void addArgument(String name, ArgSpec argument, Consumer<String> facts) {
    if (argument.required()) {
      facts.accept(Promises.REQUIRES + name);
    }
    if (argument.isOption() && argument.arity().min() == 0) {
      facts.accept("takes " + name + " alone");
    }
    if (argument.arity().max() == 0) {
      return;
    }
    String takes = "takes " + name + " with ";
    facts.accept(takes + "a value");
    if (argument.arity().max() > 1) {
      facts.accept(takes + "several words");
    }
    if (argument.isMultiValue()) {
      facts.accept("collects each " + name);
    }
    if (!argument.splitRegex().isEmpty()) {
      facts.accept("splits " + name + " at " + argument.splitRegex());
    }
    if (argument.completionCandidates() != null) {
      argument
          .completionCandidates()
          .forEach(value -> facts.accept(takes + value.toLowerCase(Locale.ROOT)));
    }
  }
}
