package comove.model.internal.saved;

import comove.model.internal.Fit;
import comove.model.internal.files.CsvWriter;
import comove.model.internal.files.PendingFile;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import comove.panel.Panel;
import comove.panel.internal.PanelFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Checksum;

/**
 * The saved run. Binary files are named after their checksums and {@code model.json} lists them, so
 * moving {@code model.json} into place switches from one whole run to the next.
 */
public final class RunFolder {
  public static final String MODEL = "model.json";

  private static final String PANEL = "panel";
  private static final Pattern BINARY = Pattern.compile("[a-z]+-[0-9a-f]{16}\\.comove");

  private RunFolder() {}

  public static void write(Fit fit, Path folder) throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new InputException(folder + " is a file, but a run is saved as a folder");
    }
    PendingFile.folder(folder);
    JsonObject files = new JsonObject();
    files.put(PANEL, writeBinary(folder, PANEL, out -> PanelFile.write(fit.panel(), out)));
    for (Map.Entry<String, byte[]> file : fit.extras().files().entrySet()) {
      files.put(
          file.getKey(), writeBinary(folder, file.getKey(), out -> out.write(file.getValue())));
    }
    try (PendingFile factors = PendingFile.in(folder, out -> writeFactors(fit, out));
        PendingFile model =
            PendingFile.in(
                folder, out -> Json.write(ModelJson.write(fit).put("files", files), out))) {
      model.commit(folder.resolve(MODEL));
      factors.commit(folder.resolve("factors.csv"));
    }
    Set<String> current = new HashSet<>();
    files.keys().forEach(key -> current.add(files.text(key)));
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        String name = String.valueOf(entry.getFileName());
        if (BINARY.matcher(name).matches() && !current.contains(name)) {
          Files.deleteIfExists(entry);
        }
      }
    }
  }

  private static String writeBinary(Path folder, String kind, PendingFile.Content content)
      throws IOException {
    Fingerprint fingerprint = new Fingerprint();
    try (PendingFile file =
        PendingFile.in(folder, out -> content.writeTo(new CheckedOutputStream(out, fingerprint)))) {
      file.commit(folder.resolve(fingerprint.name(kind)));
    }
    return fingerprint.name(kind);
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
    Path model = folder.resolve(MODEL);
    if (!Files.isRegularFile(model)) {
      throw new InputException(
          folder
              + " is not a saved run: "
              + (Files.isDirectory(folder) ? "it has no " + MODEL : "there is no such folder"));
    }
    int format;
    try (InputStream in = Files.newInputStream(model)) {
      JsonObject json = Json.read(in);
      format = json.integer("format");
      if (format >= 1 && format <= ModelJson.FORMAT) {
        return read(folder, json);
      }
    } catch (InputException e) {
      throw new InputException(
          model + " is damaged: " + e.getMessage() + "; restore it or fit the model again", e);
    }
    throw new InputException(
        "%s has format %d, and this release reads 1 to %d; a newer format needs a newer Comove"
            .formatted(model, format, ModelJson.FORMAT));
  }

  private static Fit read(Path folder, JsonObject json) throws IOException {
    JsonObject files = json.object("files");
    Map<String, byte[]> extras = new LinkedHashMap<>();
    for (String kind : files.without(Set.of(PANEL)).keys()) {
      extras.put(kind, Files.readAllBytes(checked(folder, files, kind)));
    }
    Panel panel;
    try (InputStream in =
        new BufferedInputStream(Files.newInputStream(checked(folder, files, PANEL)))) {
      panel = PanelFile.read(in, files.text(PANEL));
    }
    return ModelJson.read(json, panel, extras);
  }

  private static Path checked(Path folder, JsonObject files, String kind) throws IOException {
    String name = files.text(kind);
    if (!BINARY.matcher(name).matches() || !Files.isRegularFile(folder.resolve(name))) {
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
