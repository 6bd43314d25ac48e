package comove.model.internal.files;

import comove.panel.InputException;
import comove.panel.internal.Sha256;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * A folder in which Comove chooses the files' names. It replaces only files that Comove wrote and
 * that are not inputs, and its writers take turns.
 *
 * <pre>{@code
 * try (FilledFolder folder = FilledFolder.open(path, files, inputs)) { // refuses before any work
 *   folder.takeTurn(); // needed only to read what is then rewritten
 *   model.save(path);
 *   PendingFile.replace(path.resolve("table.csv"), content);
 * }
 * }</pre>
 *
 * <p>While a thread has it open, all that the thread writes there comes under these rules, even a
 * file that was not declared. The turn lasts from the first write until the folder is closed. A
 * thread that opens it again shares the turn that it has.
 */
public final class FilledFolder implements Closeable {
  static final String STAGED = ".comove-staged-";

  private static final ThreadLocal<Map<Path, FilledFolder>> OPEN =
      ThreadLocal.withInitial(HashMap::new);

  private final Path folder;
  private final Path real;
  private final Map<String, OwnFile> declared = new LinkedHashMap<>();
  private final InputFiles inputs = new InputFiles();
  private final Set<Path> exempted = new HashSet<>();
  private final List<PendingFile> staged = new CopyOnWriteArrayList<>();
  private @Nullable Turn turn;
  private @Nullable Ledger ledger;
  private int openings;

  private FilledFolder(Path folder, Path real) {
    this.folder = folder;
    this.real = real;
  }

  /**
   * Opens a folder for these files, and changes nothing yet.
   *
   * @throws InputException as {@link #check} does
   */
  public static FilledFolder open(Path folder, List<OwnFile> files, InputFiles inputs)
      throws IOException {
    check(folder, files, inputs);
    FilledFolder filled =
        OPEN.get().computeIfAbsent(Places.real(folder), real -> new FilledFolder(folder, real));
    files.forEach(file -> filled.declared.put(file.name(), file));
    filled.inputs.addAll(inputs);
    filled.openings++;
    return filled;
  }

  /**
   * Checks that a folder can take these files.
   *
   * @throws InputException if one would replace an input, or a file that Comove did not write
   */
  public static void check(Path folder, List<OwnFile> files, InputFiles inputs) throws IOException {
    Places.requireRoomFor(folder);
    Path real = Places.real(folder);
    for (OwnFile file : files) {
      inputs.protectFrom(folder.resolve(file.name()));
    }
    FilledFolder filled = OPEN.get().getOrDefault(real, new FilledFolder(folder, real));
    try {
      filled.requireOwn(
          files.stream().filter(file -> !filled.declared.containsValue(file)).toList(),
          filled.ledger == null ? new Ledger(real) : filled.ledger);
    } catch (InputException refusal) {
      if (filled.turn != null || !Files.isWritable(real)) {
        throw refusal;
      }
      // Another writer may have been half way through.
      Turn still = Turn.take(real);
      try (still) {
        filled.requireOwn(files, new Ledger(real));
      }
    }
  }

  private void requireOwn(Collection<OwnFile> files, Ledger known) throws IOException {
    for (OwnFile file : files) {
      if (!known.allows(file)) {
        throw new InputException(
            "%s would be replaced, but %s; move it away, or write to another folder"
                .formatted(
                    folder.resolve(file.name()),
                    known.lists(file.name())
                        ? "it has changed since Comove wrote it"
                        : "it is not as Comove writes it"));
      }
    }
  }

  /** Whether this is the name of a file by which Comove keeps order in a folder. */
  public static boolean keepsOrder(String name) {
    return name.equals(Ledger.FILE) || name.equals(Turn.FILE);
  }

  /** Makes the folder, and waits until no other thread or process writes in it. */
  public void takeTurn() throws IOException {
    if (ledger != null) {
      return;
    }
    if (turn == null) {
      turn = Turn.take(PendingFile.folder(real));
    }
    Ledger known = new Ledger(real);
    // Only a writer that was killed leaves these.
    try (DirectoryStream<Path> left =
        Files.newDirectoryStream(real, STAGED + "*" + PendingFile.SUFFIX)) {
      for (Path file : left) {
        Files.deleteIfExists(file);
      }
    }
    requireOwn(declared.values(), known);
    for (OwnFile file : declared.values()) {
      if (file.listed()) {
        known.adopt(file.name());
      }
    }
    ledger = known;
  }

  /** Writes a file for {@link #commit}, with the permissions of the one that it succeeds. */
  public PendingFile stage(String succeeded, PendingFile.Content content) throws IOException {
    takeTurn();
    PendingFile file = PendingFile.in(real, STAGED, folder.resolve(succeeded), content);
    staged.add(file);
    return file;
  }

  /** Gives staged files their names, in order. An interrupt comes before all or after all. */
  public void commit(Map<String, PendingFile> files) throws IOException {
    List<OwnFile> own =
        files.keySet().stream()
            .map(name -> declared.getOrDefault(name, OwnFile.listed(name)))
            .toList();
    for (OwnFile file : own) {
      inputs.protectFrom(folder.resolve(file.name()));
    }
    // The others were known by their content earlier in this turn.
    requireOwn(own.stream().filter(OwnFile::listed).toList(), Objects.requireNonNull(ledger));
    move(own, files);
  }

  /** Declares a file whose name alone shows that it is Comove's. */
  public void claim(String name) {
    declared.put(name, OwnFile.evident(name, any -> true));
  }

  /** Lets a file that the user has named be replaced as it would be anywhere else. */
  public void exempt(Path file) {
    exempted.add(file);
  }

  private void move(List<OwnFile> own, Map<String, PendingFile> files) throws IOException {
    Ledger known = Objects.requireNonNull(ledger);
    Map<String, String> listed = new HashMap<>();
    for (OwnFile file : own) {
      known.adopt(file.name());
      if (file.listed()) {
        listed.put(file.name(), Sha256.of(Objects.requireNonNull(files.get(file.name())).path()));
      }
    }
    listed.forEach(known::add);
    known.save();
    Leftovers.unbroken(
        () -> {
          for (Map.Entry<String, PendingFile> file : files.entrySet()) {
            file.getValue().commit(real.resolve(file.getKey()));
          }
          files.keySet().forEach(known::forget);
          listed.forEach(known::add);
          known.save();
          return files;
        });
  }

  /**
   * Writes a file if this thread has its folder open, or if the folder lists it and so must learn
   * its new checksum. Returns whether it did.
   */
  static boolean takes(Path target, PendingFile.Content content) throws IOException {
    Path parent = Places.real(target.toAbsolutePath().resolveSibling(""));
    String name = String.valueOf(target.getFileName());
    FilledFolder filled = OPEN.get().get(parent);
    if (filled != null && !filled.exempted.contains(target)) {
      filled.commit(Map.of(name, filled.stage(name, content)));
      return true;
    }
    if (!Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS)
        || !Files.isReadable(parent.resolve(Ledger.FILE))
        || !new Ledger(parent).lists(name)) {
      return false;
    }
    try (FilledFolder listing = open(parent, List.of(), new InputFiles())) {
      listing.move(List.of(OwnFile.listed(name)), Map.of(name, listing.stage(name, content)));
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    if (--openings > 0) {
      return;
    }
    OPEN.get().remove(real);
    Turn ending = turn;
    try (ending) {
      for (PendingFile file : staged) {
        file.close();
      }
    }
  }
}
