package comove.cli.internal.batch;

import comove.model.internal.saved.RunFolder;
import comove.panel.InputException;
import comove.panel.internal.Sha256;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** SHA-256 digests, by which a batch knows that a job and its files are as they were. */
final class Digests {
  private Digests() {}

  static String of(List<String> texts) {
    MessageDigest digest = Sha256.newDigest();
    texts.forEach(text -> digest.update((text + '\0').getBytes(StandardCharsets.UTF_8)));
    return HexFormat.of().formatHex(digest.digest());
  }

  /** The digest of what these files and folders hold, some of which may not exist. */
  static String ofFiles(List<String> paths) throws IOException {
    List<String> parts = new ArrayList<>();
    for (String name : paths) {
      Path path = Path.of(name);
      for (Path file : Files.isDirectory(path) ? members(path) : List.of(path)) {
        parts.add(file.toString());
        parts.add(Files.exists(file) ? content(file) : "absent");
      }
    }
    return of(parts);
  }

  /**
   * A folder's files. Of a run, only the model's count, since other jobs may write tables there.
   */
  private static List<Path> members(Path folder) throws IOException {
    String wanted =
        Files.exists(folder.resolve(RunFolder.MODEL))
            ? "model\\.json|factors\\.csv|.*\\.comove"
            : "[^.].*";
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .filter(entry -> String.valueOf(entry.getFileName()).matches(wanted))
          .filter(Files::isRegularFile)
          .sorted()
          .toList();
    }
  }

  private static String content(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new InputException(file + " is a pipe or a device, but a job needs ordinary files");
    }
    return Sha256.of(file);
  }
}
