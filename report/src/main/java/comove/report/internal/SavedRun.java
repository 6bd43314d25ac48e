package comove.report.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.model.FactorModel;
import comove.model.internal.Fit;
import comove.model.internal.files.OwnFile;
import comove.model.internal.files.PendingFile;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.model.internal.saved.RemarksJson;
import comove.model.internal.saved.RunFiles;
import comove.model.internal.saved.RunFolder;
import comove.panel.InputException;
import comove.panel.Wording;
import comove.panel.internal.Sha256;
import comove.panel.internal.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A model in its folder, with the records of how it was made and of what was computed from it. Each
 * record carries the SHA-256 of {@code model.json}, which in turn names the data by checksum, so no
 * record outlives its fit. Every release must read every earlier format.
 *
 * <p>A record is {@code run.json} or {@code results/KIND-HASH.json}, where the hash stands for the
 * options and inputs. Paths and times are kept here so that {@code model.json} depends on the fit
 * alone. Its keys are {@code format} (1), {@code kind}, {@code fit} (that SHA-256), {@code
 * version}, {@code time} in UTC, {@code arguments} with option files expanded, {@code seed} as
 * text, {@code backend}, {@code inputs} (each a {@code file} and its {@code sha256}) and, but for
 * the fit's own, a {@link Result}.
 */
public final class SavedRun {
  /** Raised only when a reader of the format before would misread a record. */
  private static final int FORMAT = 1;

  /** The report's usual name in the folder. */
  public static final String REPORT = "report.html";

  /** That file, where the user has not named it. */
  public static final OwnFile REPORT_FILE =
      OwnFile.evident(REPORT, file -> OwnFile.head(file).contains("<title>Comove report</title>"));

  private static final String ORIGIN = RunFiles.ORIGIN;
  private static final String RESULTS = RunFiles.RESULTS;

  private final Path folder;
  private final FactorModel model;
  private final String fit;

  private SavedRun(Path folder, FactorModel model, String fit) {
    this.folder = folder;
    this.model = model;
    this.fit = fit;
  }

  /** Loads a run, as {@link FactorModel#load} does. */
  public static SavedRun open(Path folder) throws IOException {
    return open(folder, Threads.all());
  }

  /** The same on up to so many threads. */
  public static SavedRun open(Path folder, Threads threads) throws IOException {
    RunFolder.Opened opened = RunFolder.open(folder, threads);
    return new SavedRun(folder, opened.fit(), opened.identity());
  }

  /** Saves a model, and how it was made. */
  public static SavedRun create(Path folder, FactorModel model, Provenance provenance)
      throws IOException {
    return create(folder, model, provenance, Threads.all());
  }

  /** The same on up to so many threads. */
  public static SavedRun create(
      Path folder, FactorModel model, Provenance provenance, Threads threads) throws IOException {
    String fit =
        RunFolder.write(
            Fit.of(model),
            folder,
            identity -> out -> Json.write(envelope("fit", identity, provenance), out),
            threads);
    return new SavedRun(folder, model, fit);
  }

  /** Saves a model with records that were made of it elsewhere, each under its file's name. */
  static void restore(
      Path folder, FactorModel model, Optional<JsonObject> origin, Map<String, JsonObject> results)
      throws IOException {
    String fit =
        RunFolder.write(
            Fit.of(model),
            folder,
            origin.isEmpty()
                ? null
                : identity -> out -> Json.write(of(identity, origin.get()), out),
            Threads.ONE);
    for (Map.Entry<String, JsonObject> result : results.entrySet()) {
      write(folder.resolve(RESULTS).resolve(result.getKey()), of(fit, result.getValue()));
    }
  }

  private static JsonObject of(String fit, JsonObject record) {
    return new JsonObject().putAll(record).put("fit", fit);
  }

  /** The folder's own name. */
  String name() {
    return String.valueOf(folder.toAbsolutePath().normalize().getFileName());
  }

  public FactorModel model() {
    return model;
  }

  public Path folder() {
    return folder;
  }

  /**
   * Keeps a result for the report, in place of any earlier answer to the same question on the same
   * data. Returns a note if the folder cannot take it, and else none.
   */
  public List<String> keep(Result result, List<String> question, Provenance provenance) {
    String name = fileName(result, question, provenance);
    try {
      write(folder.resolve(RESULTS).resolve(name), record(result, fit, provenance));
      return List.of();
    } catch (IOException e) {
      return List.of(
          "the report will lack this result, since %s cannot be written: %s"
              .formatted(folder.resolve(RESULTS), reason(e)));
    }
  }

  /** Keeps a result in place of the last of its kind that was kept so, whatever its data. */
  public void keepLatest(Result result, Provenance provenance) throws IOException {
    write(latest(result.kind()), record(result, fit, provenance));
  }

  public void forgetLatest(String kind) throws IOException {
    Files.deleteIfExists(latest(kind));
  }

  private Path latest(String kind) {
    return folder.resolve(RESULTS).resolve(kind + "-" + "0".repeat(16) + ".json");
  }

  static String fileName(Result result, List<String> question, Provenance provenance) {
    return result.kind() + "-" + digest(question, provenance) + ".json";
  }

  static JsonObject record(Result result, String fit, Provenance provenance) {
    return envelope(result.kind(), fit, provenance).put("result", result.content());
  }

  static JsonObject envelope(String kind, String fit, Provenance provenance) {
    return new JsonObject()
        .put("format", FORMAT)
        .put("kind", kind)
        .put("fit", fit)
        .putAll(provenance.json());
  }

  private static void write(Path file, JsonObject record) throws IOException {
    PendingFile.replace(file, out -> Json.write(record, out));
  }

  /** A name for what was asked, and of which data. */
  private static String digest(List<String> question, Provenance provenance) {
    List<String> words = new ArrayList<>(question);
    words.addAll(provenance.inputs().values());
    byte[] digest = Sha256.newDigest().digest(String.join("\0", words).getBytes(UTF_8));
    return HexFormat.of().formatHex(digest, 0, 8);
  }

  /** How this fit was made; absent for a model that a program saved through the library. */
  Optional<JsonObject> origin(Consumer<String> omissions) {
    Path file = folder.resolve(ORIGIN);
    return Files.exists(file) ? read(file, omissions).filter(this::current) : Optional.empty();
  }

  /** The results of this fit, by file, oldest first. Whatever is left out gets a line. */
  Map<String, JsonObject> results(Consumer<String> omissions) throws IOException {
    Map<String, JsonObject> results = new LinkedHashMap<>();
    if (!Files.isDirectory(folder.resolve(RESULTS))) {
      return results;
    }
    int stale = 0;
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(folder.resolve(RESULTS), "*-????????????????.json")) {
      for (Path file : files) {
        Optional<JsonObject> record = read(file, omissions);
        record.filter(this::current).ifPresent(one -> results.put("" + file.getFileName(), one));
        stale += record.isPresent() && !current(record.get()) ? 1 : 0;
      }
    }
    if (stale > 0) {
      omissions.accept(
          "results of an earlier fit are left out (" + stale + "); run their commands again");
    }
    Map<String, JsonObject> sorted = new LinkedHashMap<>();
    results.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.comparing(SavedRun::time)))
        .forEach(one -> sorted.put(one.getKey(), one.getValue()));
    return sorted;
  }

  private boolean current(JsonObject record) {
    return record.text("fit").equals(fit);
  }

  private static Instant time(JsonObject record) {
    return Instant.parse(record.text("time"));
  }

  private static Optional<JsonObject> read(Path file, Consumer<String> omissions) {
    String problem;
    try (InputStream in = Files.newInputStream(file)) {
      JsonObject record = Json.read(in);
      if (record.integer("format") <= FORMAT) {
        check(record);
        return Optional.of(record);
      }
      problem = "it needs a newer Comove";
    } catch (InputException | DateTimeParseException e) {
      problem = "it is damaged: " + e.getMessage();
    } catch (IOException e) {
      problem = "it cannot be read: " + reason(e);
    }
    omissions.accept(file.getFileName() + " is left out, since " + problem);
    return Optional.empty();
  }

  /** Each getter refuses a key that is missing or of another type. */
  private static void check(JsonObject record) {
    List.of("fit", "version", "backend").forEach(record::text);
    record.texts("arguments");
    record.objects("inputs");
    time(record);
    if (!record.text("kind").equals("fit")) {
      RemarksJson.worded(record.object("result"), Wording.JAVA);
    }
  }

  private static String reason(IOException e) {
    return e instanceof AccessDeniedException ? "no permission" : String.valueOf(e.getMessage());
  }
}
