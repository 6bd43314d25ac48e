package comove.model.internal.saved;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.model.internal.algebra.Matrices;
import comove.model.internal.files.CsvWriter;
import comove.model.internal.files.FilledFolder;
import comove.model.internal.files.InputFiles;
import comove.model.internal.files.OwnFile;
import comove.model.internal.files.Places;
import comove.model.internal.json.Json;
import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which files are a run's own. Their content tells, so this holds for the runs of any release. */
public final class RunFiles {
  public static final String MODEL = "model.json";
  public static final String FACTORS = "factors.csv";
  public static final String ORIGIN = "run.json";
  public static final String RESULTS = "results";

  /** What saving a model replaces, besides binary files. */
  public static final List<OwnFile> OF_MODEL =
      List.of(
          OwnFile.evident(MODEL, RunFiles::isModel), OwnFile.evident(FACTORS, RunFiles::isFactors));

  /** Those, and the record of how the model was made. */
  public static final List<OwnFile> WITH_ORIGIN =
      Stream.concat(OF_MODEL.stream(), Stream.of(OwnFile.evident(ORIGIN, RunFiles::isOrigin)))
          .toList();

  static final Pattern BINARY = Pattern.compile("[a-z]+-[0-9a-f]{16}\\.comove");

  private static final Pattern RESULT = Pattern.compile("[a-z]+-[0-9a-f]{16}\\.json");

  private RunFiles() {}

  /** The files of a run, as inputs. */
  public static InputFiles in(Path run) throws IOException {
    InputFiles files = new InputFiles();
    for (Path folder : List.of(run, run.resolve(RESULTS))) {
      if (Files.isDirectory(folder) && Files.isReadable(folder)) {
        try (Stream<Path> entries = Files.list(folder)) {
          for (Path file : entries.filter(entry -> home(entry).isPresent()).toList()) {
            files.add(file);
          }
        }
      }
    }
    return files;
  }

  /**
   * Checks a file that the user has named for a table or a page.
   *
   * @throws InputException if it is a folder, or has the place of a file of any run
   */
  public static void protectFrom(Path output) throws IOException {
    Places.requireRoomFor(output.resolveSibling(""));
    Path real = Places.real(output);
    if (Files.isDirectory(real)) {
      throw new InputException(output + " is a folder, but a file is needed");
    }
    for (Path place : List.of(output.toAbsolutePath(), real)) {
      Path model = home(place).map(run -> run.resolve(MODEL)).orElse(null);
      if (model != null && Files.isRegularFile(model) && isModel(model)) {
        throw new InputException(
            "%s is part of the run in %s; write somewhere else"
                .formatted(output, model.getParent()));
      }
    }
  }

  /** The folder whose run a file of this name would be part of. */
  private static Optional<Path> home(Path file) {
    String name = String.valueOf(file.getFileName());
    Optional<Path> parent = Optional.ofNullable(file.getParent());
    if (RESULT.matcher(name).matches()) {
      return parent.filter(folder -> folder.endsWith(RESULTS)).map(Path::getParent);
    }
    return List.of(MODEL, FACTORS, ORIGIN, RESULTS).contains(name)
            || BINARY.matcher(name).matches()
            || FilledFolder.keepsOrder(name)
        ? parent
        : Optional.empty();
  }

  private static boolean isModel(Path file) throws IOException {
    return hasKeys(file, "format", "method", "backend", "logLikelihood");
  }

  private static boolean isOrigin(Path file) throws IOException {
    return hasKeys(file, "format", "kind", "fit", "version");
  }

  /**
   * Whether a file has the keys that Comove writes first. A damaged one counts, since fitting again
   * is its remedy: it starts with those keys, or is cut off within them beside a run's data.
   */
  private static boolean hasKeys(Path file, String... keys) throws IOException {
    String start = "\\{\\s*\"" + String.join("\": [^,]+,\\s*\"", keys) + "\":";
    // A crash can leave zeros, which trim removes.
    Matcher head = Pattern.compile(start).matcher(OwnFile.head(file).trim());
    return head.lookingAt()
        || parsed(file)
            .map(json -> json.keys().containsAll(List.of(keys)))
            .orElse(head.hitEnd() && !binaries(file.resolveSibling("")).isEmpty());
  }

  /** The names of the binary files in a folder. */
  static List<String> binaries(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .map(file -> String.valueOf(file.getFileName()))
          .filter(BINARY.asMatchPredicate())
          .toList();
    }
  }

  /** Whether a table holds just the factors of the model beside it. */
  private static boolean isFactors(Path file) throws IOException {
    Path model = file.resolveSibling(MODEL);
    if (!Files.isRegularFile(model) || !isModel(model)) {
      return false;
    }
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    try {
      JsonObject json = parsed(model).orElseGet(JsonObject::new);
      CsvWriter csv = new CsvWriter(expected);
      List<String> names = json.texts("factors");
      csv.row(names);
      int periods = json.length("factorPath");
      for (double[] row : Matrices.rows(json.array("factorPath", periods, names.size()), periods)) {
        csv.row(Arrays.stream(row).boxed().toList());
      }
      csv.flush();
    } catch (InputException damaged) {
      return OwnFile.head(file).startsWith("date,");
    }
    return new String(Files.readAllBytes(file), UTF_8)
        .lines()
        .map(line -> line.substring(line.indexOf(',') + 1))
        .toList()
        .equals(expected.toString(UTF_8).lines().toList());
  }

  /** A file's keys, without the many series of a model. */
  private static Optional<JsonObject> parsed(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return Optional.of(Json.read(in, key -> !key.equals("series")));
    } catch (InputException e) {
      return Optional.empty();
    }
  }
}
