package comove.cli.internal.console;

import comove.backend.Compute;
import comove.backend.Progress;
import comove.model.FactorModel;
import comove.model.internal.files.InputFiles;
import comove.model.internal.files.Leftovers;
import comove.model.internal.files.NamedOutput;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.PanelReader;
import comove.panel.Wording;
import comove.panel.internal.Threads;
import comove.report.internal.HeldRun;
import comove.report.internal.Provenance;
import comove.report.internal.Result;
import comove.report.internal.SavedRun;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The streams of one command: results on one, and notes, warnings and progress on the other. */
public final class Console {
  /** The exit code of anything but success and bad input. */
  public static final int FAILED = 1;

  /** The exit code of bad input. */
  public static final int BAD_INPUT = 2;

  public static final String FAILURE = "comove: ";
  public static final String WARNING = "warning: ";

  private final InputStream in;
  private final NamedOutput out;
  private final PrintStream err;
  private final boolean outIsTerminal;
  private final @Nullable ProgressBar bar;
  private final List<String> arguments;
  private final Compute defaults;
  private final Usage usage = new Usage();
  private @Nullable RuntimeException fault;
  private @Nullable Guard guard;
  private @Nullable Host host;
  private final Map<Path, SavedRun> opened = new HashMap<>();

  private Console(
      InputStream in,
      NamedOutput out,
      PrintStream err,
      boolean outIsTerminal,
      @Nullable ProgressBar bar,
      List<String> arguments,
      Compute defaults) {
    this.in = in;
    this.out = out;
    this.err = err;
    this.outIsTerminal = outIsTerminal;
    this.bar = bar;
    this.arguments = arguments;
    this.defaults = defaults;
  }

  /** A console on streams, of which the output and the error stream may be terminals. */
  public static Console of(
      InputStream in,
      OutputStream out,
      OutputStream err,
      boolean outIsTerminal,
      boolean errIsTerminal) {
    PrintStream messages = new PrintStream(err, true, StandardCharsets.UTF_8);
    return new Console(
        in,
        new NamedOutput(out, Path.of("/dev/stdout"), "standard output"),
        messages,
        outIsTerminal,
        errIsTerminal ? new ProgressBar(messages, System::nanoTime) : null,
        List.of(),
        Compute.auto());
  }

  /** The process's own streams. Java cannot tell which are terminals, so the launcher says. */
  public static Console system() {
    Leftovers.clearAtExit();
    return of(
        System.in,
        new FileOutputStream(FileDescriptor.out),
        System.err,
        Boolean.getBoolean("comove.terminal.out"),
        Boolean.getBoolean("comove.terminal.err"));
  }

  /** This console for one command, with its option files expanded. */
  Console forCommand(List<String> expanded, Guard files) {
    Console console =
        new Console(in, out, err, outIsTerminal, bar, List.copyOf(expanded), defaults);
    console.guard = files;
    console.host = host;
    return console;
  }

  /** A console for a program that runs a command in its own process. */
  public static Console of(Host host, OutputStream out, Compute compute) {
    Console console =
        of(InputStream.nullInputStream(), out, OutputStream.nullOutputStream(), false, false)
            .withDefaults(compute);
    console.host = host;
    return console;
  }

  /** The program that holds this input or output in memory, if one does. */
  public Optional<Host> holder(@Nullable Object name) {
    return Optional.ofNullable(host).filter(one -> name != null && one.holds(name.toString()));
  }

  /** The program that runs this command, if one does. */
  Optional<Host> host() {
    return Optional.ofNullable(host);
  }

  /** How messages name settings. */
  public Wording wording() {
    return host == null ? Flags.WORDING : host.wording();
  }

  /** Adds DATA arguments to a reader. */
  public void add(PanelReader reader, List<String> data) {
    reader.threads(threads());
    if (host == null) {
      data.forEach(reader::add);
    } else {
      host.add(reader, data);
    }
  }

  /** The most threads of this command, for work that takes no backend. */
  public int threads() {
    Integer asked = guard == null ? null : guard.threads();
    return asked == null ? defaults.threads() : Math.max(1, asked);
  }

  /** The model of a RUN argument. */
  public FactorModel model(Path run) throws IOException {
    if (holder(run).isPresent()) {
      return holder(run).get().run(run).model();
    }
    SavedRun saved = SavedRun.open(run, new Threads(threads()));
    opened.put(run, saved);
    return saved.model();
  }

  /** Saves a model, and how it was made. */
  public void save(Path run, FactorModel model, @Nullable Long seed) throws IOException {
    if (holder(run).isEmpty()) {
      opened.put(run, SavedRun.create(run, model, provenance(seed), new Threads(threads())));
    }
    if (host != null) {
      host.receive(HeldRun.of(model, provenance(seed)));
    }
  }

  /** The files that the command reads, as far as they are known. */
  public InputFiles inputs() {
    return guard == null ? new InputFiles() : guard.inputs();
  }

  /** This console for a command that a batch or a cluster has already given a place to compute. */
  public Console withDefaults(Compute compute) {
    return new Console(in, out, err, outIsTerminal, bar, arguments, compute);
  }

  /** How to compute where the command line does not say. */
  public Compute defaults() {
    return usage.watch(defaults);
  }

  /** The command line, with option files expanded. */
  List<String> arguments() {
    return arguments;
  }

  /** Notes the files that a panel was read from, for the command's record, and returns it. */
  public Panel used(Panel panel) {
    used(panel.checksums());
    if (guard != null) {
      guard.read(panel);
    }
    if (host != null) {
      host.receive(panel);
    }
    return panel;
  }

  /** Notes other files for the record, by their checksums. */
  public void used(Map<String, String> checksums) {
    usage.read(checksums);
  }

  /** The command's record so far; the seed is null if the command takes none. */
  public Provenance provenance(@Nullable Long seed) {
    return usage.provenance(arguments, seed);
  }

  /** Leaves a result for the report of a run that it has read or saved, or says why it cannot. */
  public void keep(Path run, Result result, @Nullable Long seed) {
    List<String> question = Question.of(arguments, run);
    if (holder(run).isPresent()) {
      holder(run).get().run(run).keep(result, question, provenance(seed));
    } else {
      notes(Objects.requireNonNull(opened.get(run)).keep(result, question, provenance(seed)));
    }
  }

  public InputStream in() {
    return in;
  }

  /** The stream for results. */
  OutputStream out() {
    finish();
    return out;
  }

  /** The stream for results, as text that is flushed by the line. */
  public PrintWriter text() {
    return new PrintWriter(out(), true, StandardCharsets.UTF_8);
  }

  /** Throws the failure, if there was one, to write results that someone was waiting for. */
  public void checkOutput() throws IOException {
    out.check();
  }

  public boolean outIsTerminal() {
    return outIsTerminal;
  }

  public Progress progress() {
    return bar != null ? bar : host != null ? defaults.progress() : Progress.NONE;
  }

  /** Tells the user of things that need no action. */
  public void notes(List<String> lines) {
    if (host != null) {
      host.note(lines);
    }
    Flags.WORDING.lines(lines).forEach(line -> say("note: ", line));
  }

  public void warnings(List<String> lines) {
    if (host != null) {
      host.warn(lines);
    }
    Flags.WORDING.lines(lines).forEach(line -> say(WARNING, line));
  }

  /** Prints the one line of a failure, and returns the exit code. */
  public int fail(int code, @Nullable String message) {
    if (host != null) {
      throw code == BAD_INPUT
          ? new InputException("" + message)
          : new IllegalStateException(message);
    }
    say(FAILURE, FileNames.withRemedy(String.valueOf(message)));
    return code;
  }

  /** Reports that the backend failed or could not run, where another machine's might. */
  public int failOnBackend(RuntimeException cause) {
    fault = cause;
    return fail(FAILED, cause.getMessage());
  }

  /** The cause that was given to {@link #failOnBackend}, if any. */
  public Optional<RuntimeException> fault() {
    return Optional.ofNullable(fault);
  }

  private void say(String prefix, String message) {
    finish();
    err.println(prefix + message.replace('\n', ' ').replace('\r', ' '));
  }

  /** Takes the progress bar off the screen. */
  public void finish() {
    if (bar != null) {
      bar.erase();
    }
  }
}
