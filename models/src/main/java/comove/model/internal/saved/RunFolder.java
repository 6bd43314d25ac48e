package comove.model.internal.saved;

import comove.model.internal.Fit;
import comove.model.internal.files.CsvWriter;
import comove.model.internal.files.FilledFolder;
import comove.model.internal.files.InputFiles;
import comove.model.internal.files.OwnFile;
import comove.model.internal.files.PendingFile;
import comove.model.internal.files.Places;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.internal.PanelFile;
import comove.panel.internal.Sha256;
import comove.panel.internal.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/**
 * The saved run. Binary files are named after their checksums and {@code model.json} lists them, so
 * moving {@code model.json} into place switches from one whole run to the next. Writers take turns;
 * a reader needs no turn, and starts again if a writer overtakes it.
 */
public final class RunFolder {
  public static final String MODEL = RunFiles.MODEL;

  private static final String PANEL = "panel";

  /** A panel of more bytes is worth a thread of its own. */
  private static final int LARGE = 1 << 24;

  /** A model that was read, with the SHA-256 of its {@code model.json}. */
  public record Opened(Fit fit, String identity) {}

  private RunFolder() {}

  public static void write(Fit fit, Path folder) throws IOException {
    write(fit, folder, null, Threads.all());
  }

  /**
   * Saves a model, and returns its identity.
   *
   * @param origin the content of {@code run.json} for that identity, or null to write none
   */
  public static String write(
      Fit fit, Path folder, @Nullable Function<String, PendingFile.Content> origin, Threads threads)
      throws IOException {
    List<OwnFile> own = origin == null ? RunFiles.OF_MODEL : RunFiles.WITH_ORIGIN;
    try (FilledFolder run = FilledFolder.open(folder, own, InputFiles.of(fit.panel()))) {
      run.takeTurn();
      List<String> earlier = RunFiles.binaries(Places.real(folder));
      Map<String, PendingFile> staged = new LinkedHashMap<>();
      CompletableFuture<JsonObject> files = new CompletableFuture<>();
      // The names of the binary files come last in model.json, so both are written at once.
      JsonObject json = ModelJson.write(fit).put("files", (Supplier<JsonObject>) files::join);
      PendingFile[] written = new PendingFile[1];
      boolean large = 8L * fit.panel().size() * fit.panel().length() > LARGE;
      both(
          large ? threads : Threads.ONE,
          () -> {
            try {
              files.complete(stageBinaries(fit, run, earlier, staged));
            } finally {
              files.cancel(false);
            }
          },
          () -> written[0] = run.stage(MODEL, out -> Json.write(json, out)));
      PendingFile model = written[0];
      String identity = Sha256.of(model.path());
      staged.put(MODEL, model);
      staged.put(RunFiles.FACTORS, run.stage(RunFiles.FACTORS, out -> writeFactors(fit, out)));
      if (origin != null) {
        staged.put(RunFiles.ORIGIN, run.stage(RunFiles.ORIGIN, origin.apply(identity)));
      }
      run.commit(staged);
      for (String name : earlier) {
        if (!staged.containsKey(name)) {
          Files.deleteIfExists(folder.resolve(name));
        }
      }
      return identity;
    }
  }

  /** Adds the binary files to those that are staged, and returns their names by kind. */
  private static JsonObject stageBinaries(
      Fit fit, FilledFolder run, List<String> earlier, Map<String, PendingFile> staged)
      throws IOException {
    Map<String, PendingFile.Content> binaries = new LinkedHashMap<>();
    binaries.put(PANEL, out -> PanelFile.write(fit.panel(), out));
    fit.extras().files().forEach((kind, bytes) -> binaries.put(kind, out -> out.write(bytes)));
    JsonObject files = new JsonObject();
    for (Map.Entry<String, PendingFile.Content> binary : binaries.entrySet()) {
      String kind = binary.getKey();
      Fingerprint fingerprint = new Fingerprint();
      PendingFile file =
          run.stage(
              earlier.stream()
                  .filter(name -> name.startsWith(kind + "-"))
                  .findFirst()
                  .orElse(kind + ".comove"),
              out -> binary.getValue().writeTo(new CheckedOutputStream(out, fingerprint)));
      run.claim(fingerprint.name(kind));
      staged.put(fingerprint.name(kind), file);
      files.put(kind, fingerprint.name(kind));
    }
    return files;
  }

  private interface Task {
    void run() throws IOException;
  }

  /** Runs two tasks, at once if there are threads. The first starts first, and its failure wins. */
  private static void both(Threads threads, Task... tasks) throws IOException {
    try {
      threads.forEach(
          tasks.length,
          task -> {
            try {
              tasks[task].run();
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    }
  }

  private static void writeFactors(Fit fit, OutputStream out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    List<Object> row = new ArrayList<>(List.of("date"));
    row.addAll(fit.factorNames());
    csv.row(row);
    for (int t = 0; t < fit.panel().length(); t++) {
      row.clear();
      row.add(fit.panel().start().plus(t));
      for (double value : fit.estimated().path()[t]) {
        row.add(value);
      }
      csv.row(row);
    }
    csv.flush();
  }

  public static Fit read(Path folder) throws IOException {
    return open(folder).fit();
  }

  public static Opened open(Path folder) throws IOException {
    return open(folder, Threads.all());
  }

  public static Opened open(Path folder, Threads threads) throws IOException {
    while (true) {
      List<?> before = stamp(folder);
      try {
        return openOnce(folder, threads);
      } catch (InputException | NoSuchFileException e) {
        // A refit removes the binary files that the model before it named.
        if (before.equals(stamp(folder))) {
          throw e;
        }
      }
    }
  }

  /** What changes whenever {@code model.json} is replaced, even by the same bytes. */
  private static List<?> stamp(Path folder) throws IOException {
    Path model = folder.resolve(MODEL);
    return Files.isRegularFile(model)
        ? List.of(Places.identity(model), Files.getLastModifiedTime(model))
        : List.of();
  }

  private static Opened openOnce(Path folder, Threads threads) throws IOException {
    Path model = folder.resolve(MODEL);
    if (!Files.isRegularFile(model)) {
      throw new InputException(
          folder
              + " is not a saved run: "
              + (Files.isDirectory(folder) ? "it has no " + MODEL : "there is no such folder"));
    }
    int format;
    MessageDigest digest = Sha256.newDigest();
    try (InputStream in = new DigestInputStream(Files.newInputStream(model), digest)) {
      Map<String, Panel> panels = new HashMap<>();
      JsonObject json = readBesidePanel(in, folder, threads, panels);
      format = json.integer("format");
      if (format >= 1 && format <= ModelJson.FORMAT) {
        return new Opened(read(folder, json, panels), HexFormat.of().formatHex(digest.digest()));
      }
    } catch (InputException e) {
      throw new InputException(
          model + " is damaged: " + e.getMessage() + "; restore it or fit the model again", e);
    }
    throw new InputException(
        "%s has format %d, and this release reads 1 to %d; a newer format needs a newer Comove"
            .formatted(model, format, ModelJson.FORMAT));
  }

  /** Reads {@code model.json}, and meanwhile the folder's panel, if that is large and sound. */
  private static JsonObject readBesidePanel(
      InputStream model, Path folder, Threads threads, Map<String, Panel> panels)
      throws IOException {
    List<String> large =
        Files.isReadable(folder)
            ? RunFiles.binaries(folder).stream()
                .filter(name -> name.startsWith(PANEL + "-"))
                .filter(name -> folder.resolve(name).toFile().length() > LARGE)
                .toList()
            : List.of();
    if (large.size() != 1) {
      return Json.read(model);
    }
    JsonObject json = new JsonObject();
    String name = large.get(0);
    both(
        threads,
        () -> json.putAll(Json.read(model)),
        () -> readIfSound(folder, name).ifPresent(panel -> panels.put(name, panel)));
    return json;
  }

  /** Reads and checks a panel in one pass. If it is empty, the usual two passes will say why. */
  private static Optional<Panel> readIfSound(Path folder, String name) {
    Fingerprint fingerprint = new Fingerprint();
    try (InputStream in =
        new CheckedInputStream(Files.newInputStream(folder.resolve(name)), fingerprint)) {
      Panel panel = PanelFile.read(in, name);
      return fingerprint.name(PANEL).equals(name) ? Optional.of(panel) : Optional.empty();
    } catch (IOException | InputException e) {
      return Optional.empty();
    }
  }

  private static Fit read(Path folder, JsonObject json, Map<String, Panel> panels)
      throws IOException {
    JsonObject files = json.object("files");
    Map<String, byte[]> extras = new LinkedHashMap<>();
    for (String kind : files.without(Set.of(PANEL)).keys()) {
      extras.put(kind, Files.readAllBytes(checked(folder, files, kind)));
    }
    Panel panel = panels.get(files.text(PANEL));
    if (panel == null) {
      try (InputStream in = Files.newInputStream(checked(folder, files, PANEL))) {
        panel = PanelFile.read(in, files.text(PANEL));
      }
    }
    return ModelJson.read(json, panel, extras);
  }

  private static Path checked(Path folder, JsonObject files, String kind) throws IOException {
    String name = files.text(kind);
    if (!RunFiles.BINARY.matcher(name).matches() || !Files.isRegularFile(folder.resolve(name))) {
      throw new InputException("its file " + name + " is missing");
    }
    Fingerprint fingerprint = new Fingerprint();
    try (InputStream in =
        new CheckedInputStream(Files.newInputStream(folder.resolve(name)), fingerprint)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    if (!fingerprint.name(kind).equals(name)) {
      throw new InputException("its file " + name + " has changed");
    }
    return folder.resolve(name);
  }

  /** Two 32-bit checksums with different polynomials, both computed in hardware. */
  private static final class Fingerprint implements Checksum {
    private final Checksum high = new CRC32();
    private final Checksum low = new CRC32C();

    String name(String kind) {
      return "%s-%016x.comove".formatted(kind, getValue());
    }

    @Override
    public void update(int value) {
      high.update(value);
      low.update(value);
    }

    @Override
    public void update(byte[] bytes, int from, int length) {
      high.update(bytes, from, length);
      low.update(bytes, from, length);
    }

    @Override
    public long getValue() {
      return high.getValue() << 32 | low.getValue();
    }

    @Override
    public void reset() {
      high.reset();
      low.reset();
    }
  }
}
