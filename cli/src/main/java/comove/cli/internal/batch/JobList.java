package comove.cli.internal.batch;

import comove.cli.internal.console.Flags;
import comove.panel.InputException;
import comove.panel.internal.Request;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Turns the lines of a file into jobs, finding what each reads and writes from its command's own
 * options: {@code --out} and those labelled CSV or HTML are outputs, and other paths are inputs.
 */
final class JobList {
  private static final Set<String> BATCH_OPTIONS = Set.of("--threads", "--device", "--master");
  private static final Set<String> FILE_OUTPUTS = Set.of("CSV", "HTML");
  private static final int LONGEST_STEM = 60;

  private final Commands commands;
  private final Path folder;
  private final List<Job> jobs = new ArrayList<>();
  private final Map<String, Optional<CommandSpec>> known = new HashMap<>();
  private final Map<String, Integer> writers = new HashMap<>();
  private final Map<String, Integer> names = new HashMap<>();

  private JobList(Commands commands, Path folder) {
    this.commands = commands;
    this.folder = folder;
  }

  /**
   * The jobs in a file's text, whose outputs go under an absolute folder.
   *
   * @throws InputException if it does not say which jobs there are; a job's own fault is its own
   */
  static List<Job> of(Commands commands, String text, Path folder) throws IOException {
    JobList list = new JobList(commands, folder);
    for (JobFile.Line line : JobFile.parse(text)) {
      try {
        for (JobGrid.Point point : JobGrid.expand(line.words())) {
          list.add(list.new Draft(point).job(line.number()));
        }
      } catch (InputException | InvalidPathException e) {
        throw new InputException("line " + line.number() + ": " + e.getMessage(), e);
      }
    }
    return list.jobs;
  }

  private void add(Job job) {
    for (String output : job.outputs()) {
      claim(writers, output, job);
    }
    claim(names, job.name(), job);
    jobs.add(job);
  }

  private void claim(Map<String, Integer> owners, String name, Job job) {
    Integer owner = owners.putIfAbsent(name, jobs.size());
    if (owner != null && owner < jobs.size()) {
      int line = jobs.get(owner).line();
      throw new InputException(
          line == job.line()
              ? "two jobs of this grid write " + name + "; put {1}, {2} and so on in the name"
              : "line " + line + " also writes " + name + "; give each job its own --out");
    }
  }

  private Optional<CommandSpec> command(String name) {
    return known.computeIfAbsent(name, commands::find);
  }

  /** One job while its words are read. */
  private final class Draft {
    private final JobGrid.Point point;
    private final List<String> arguments = new ArrayList<>();
    private final List<String> inputs = new ArrayList<>();
    private final List<String> outputs = new ArrayList<>();
    private final List<Integer> needs = new ArrayList<>();
    private @Nullable Path out;
    private @Nullable String refusal;

    Draft(JobGrid.Point point) {
      this.point = point;
    }

    Job job(int line) {
      String verb = point.words().isEmpty() ? "" : point.words().get(0);
      CommandSpec command = command(verb).orElse(null);
      if (command == null || command.userObject() instanceof BatchCommand) {
        refusal = "\"" + verb + "\" is not a command that a job can run";
      } else {
        try {
          read(command, withOptionFiles(point.words()));
        } catch (InputException | CommandLine.PicocliException e) {
          refusal = Flags.WORDING.message(e);
        }
      }
      String name = usualName(verb);
      OptionSpec option = command == null ? null : command.findOption("--out");
      if (out == null && option != null && refusal == null) {
        String label = option.paramLabel();
        String suffix = FILE_OUTPUTS.contains(label) ? "." + label.toLowerCase(Locale.ROOT) : "";
        arguments.add(1, "--out=" + output(option, name + suffix));
      }
      if (out != null) {
        outputs.add(0, out.toString());
        name = (out.startsWith(folder) ? folder.relativize(out) : out).toString();
      }
      // Option files are already expanded, so a word that still starts with @ is meant as it is.
      arguments.replaceAll(word -> word.startsWith("@") ? "@" + word : word);
      if (verb.equals(Job.REPORT)) {
        awaitResults();
      }
      return new Job(name, line, arguments, inputs, outputs, needs, refusal);
    }

    /** Waits for the earlier jobs that leave a result in this one's run. */
    private void awaitResults() {
      for (int i = 0; i < jobs.size(); i++) {
        if (jobs.get(i).recordsResults() && !Collections.disjoint(jobs.get(i).inputs(), inputs)) {
          needs.add(i);
        }
      }
    }

    /** A name that depends on the job's words alone, so that editing other lines keeps it. */
    private String usualName(String verb) {
      List<String> parts = new ArrayList<>(List.of(verb));
      if (!inputs.isEmpty()) {
        parts.add(String.valueOf(Path.of(inputs.get(0)).getFileName()).replaceAll("\\.\\w+$", ""));
      }
      String source = parts.get(parts.size() - 1);
      point.labels().stream()
          .filter(label -> label.matches("\\d+") || !source.contains(label))
          .forEach(parts::add);
      String stem = String.join("-", parts).replaceAll("[^\\w.]+", "-").replaceAll("^[-.]+|-$", "");
      return stem.substring(0, Math.min(stem.length(), LONGEST_STEM))
          + "-"
          + Digests.of(point.words()).substring(0, 8);
    }

    private void read(CommandSpec command, List<String> words) {
      arguments.add(words.get(0));
      OptionSpec option = null;
      int room = 0;
      boolean optionsEnded = false;
      for (String word : words.subList(1, words.size())) {
        String name = word.split("=", 2)[0];
        OptionSpec named = optionsEnded ? null : command.optionsMap().get(name);
        if (named != null) {
          if (BATCH_OPTIONS.contains(name)) {
            throw new InputException(name + " is an option of the batch, not of one job");
          }
          option = named;
          boolean attached = name.length() < word.length();
          room = named.arity().max() - (attached ? 1 : 0);
          arguments.add(
              attached ? name + "=" + value(named, word.substring(name.length() + 1)) : word);
        } else if (!optionsEnded && word.startsWith("--")) {
          optionsEnded = word.equals("--");
          room = 0;
          arguments.add(word);
        } else if (option != null && room > 0) {
          room--;
          arguments.add(value(option, word));
        } else {
          List<? extends ArgSpec> positional = command.positionalParameters();
          arguments.add(positional.isEmpty() ? word : value(positional.get(0), word));
        }
      }
    }

    private String value(ArgSpec argument, String text) {
      String label = argument.paramLabel();
      if (isOut(argument) || FILE_OUTPUTS.contains(label)) {
        return output(argument, text);
      }
      if (label.equals("DATA") || label.equals("FILE#COLUMN")) {
        Request.Data data = Request.Data.parse(text);
        String columns = data.columns().isEmpty() ? "" : "#" + String.join(",", data.columns());
        return input(data.file()) + columns;
      }
      return List.of(argument.auxiliaryTypes()).contains(Path.class) ? input(Path.of(text)) : text;
    }

    private String input(Path given) {
      if (given.toString().equals("-")) {
        throw new InputException("a job cannot read standard input; name a file");
      }
      Path path = given.toAbsolutePath();
      for (Path candidate : List.of(folder.resolve(given).normalize(), path.normalize())) {
        Integer writer = writers.get(candidate.toString());
        if (writer != null) {
          needs.add(writer);
          path = candidate;
          break;
        }
      }
      inputs.add(path.toString());
      return path.toString();
    }

    private String output(ArgSpec argument, String text) {
      Path path = folder.resolve(text).normalize();
      if (BatchFolder.reserves(folder, path)) {
        throw new InputException("the batch itself uses " + path + "; choose another name");
      }
      if (isOut(argument)) {
        out = path;
      } else {
        outputs.add(path.toString());
      }
      return path.toString();
    }
  }

  private static boolean isOut(ArgSpec argument) {
    return argument instanceof OptionSpec option && option.longestName().equals("--out");
  }

  private static List<String> withOptionFiles(List<String> words) {
    if (words.stream().noneMatch(word -> word.startsWith("@"))) {
      return words;
    }
    CommandLine anything = new CommandLine(CommandSpec.create()).setUnmatchedArgumentsAllowed(true);
    return anything.parseArgs(words.toArray(String[]::new)).expandedArgs();
  }
}
