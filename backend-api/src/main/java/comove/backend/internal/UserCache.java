package comove.backend.internal;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Files that one user's processes keep for each other, and that can always be made again. Some are
 * code, so a folder that anyone else could write to is never used.
 *
 * <p>The property {@code comove.cache} or the variable {@code COMOVE_CACHE} names the folder, or is
 * {@code off}. Otherwise it is {@code comove} in the platform's folder for a user's caches.
 */
public final class UserCache {
  public static final String PROPERTY = "comove.cache";
  public static final String OFF = "off";

  private UserCache() {}

  /** The contents of a file, if it is there and can be read and trusted. */
  public static Optional<byte[]> read(String name) {
    try {
      Path file = place().resolve(name);
      if (!Files.isRegularFile(file)) {
        return Optional.empty();
      }
      requirePrivate(place());
      return Optional.of(Files.readAllBytes(file));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Replaces a file, so that a reader sees all of the old one or all of the new. */
  public static Path write(String name, byte[] contents) throws IOException {
    Path folder = folder();
    Path temporary = Files.createTempFile(folder, name, ".part");
    try {
      return Files.move(Files.write(temporary, contents), folder.resolve(name), ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /** Deletes all but the newest few of the files that match. */
  public static void keepNewest(String glob, int count) throws IOException {
    List<Map.Entry<Long, Path>> files = new ArrayList<>();
    try (DirectoryStream<Path> found = Files.newDirectoryStream(place(), glob)) {
      for (Path file : found) {
        files.add(Map.entry(Files.getLastModifiedTime(file).toMillis(), file));
      }
    }
    files.sort(Map.Entry.comparingByKey());
    for (Map.Entry<Long, Path> old : files.subList(0, Math.max(0, files.size() - count))) {
      Files.deleteIfExists(old.getValue());
    }
  }

  /**
   * The folder, which is made if it is missing.
   *
   * @throws IOException with the reason, if it cannot be used
   */
  public static Path folder() throws IOException {
    Path folder = place();
    if (!Files.isDirectory(folder)) {
      try {
        if (hasModes(folder)) {
          var own = PosixFilePermissions.fromString("rwx------");
          Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(own));
        } else {
          Files.createDirectories(folder);
        }
      } catch (IOException e) {
        throw new IOException("the folder " + folder + " cannot be made", e);
      }
    }
    requirePrivate(folder);
    if (!Files.isWritable(folder)) {
      throw new IOException(folder + " cannot be written to");
    }
    return folder;
  }

  /** Where the folder is or would be, unless the cache is off. */
  static Path place() throws IOException {
    String named = System.getProperty(PROPERTY, variable("COMOVE_CACHE"));
    if (named.equals(OFF)) {
      throw new IOException("the cache is turned off");
    }
    try {
      if (!named.isEmpty()) {
        return Path.of(named).toAbsolutePath();
      }
      // Java's home is "?" for a user whom the system does not list, as in many containers.
      for (Path caches :
          List.of(
              Path.of(variable("XDG_CACHE_HOME")),
              Path.of(variable("LOCALAPPDATA")),
              Path.of(variable("HOME"), ".cache"),
              Path.of(System.getProperty("user.home", ""), ".cache"))) {
        if (caches.isAbsolute()) {
          return caches.resolve("comove");
        }
      }
    } catch (InvalidPathException e) {
      throw new IOException(e.getMessage(), e);
    }
    throw new IOException("this user has no home folder");
  }

  private static String variable(String name) {
    return Optional.ofNullable(System.getenv(name)).orElse("");
  }

  private static boolean hasModes(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** Windows has no modes, and keeps a user's local data private itself. */
  private static void requirePrivate(Path folder) throws IOException {
    if (hasModes(folder)) {
      PosixFileAttributes attributes = Files.readAttributes(folder, PosixFileAttributes.class);
      if (!attributes.owner().equals(user(folder))
          || !Collections.disjoint(attributes.permissions(), Set.of(GROUP_WRITE, OTHERS_WRITE))) {
        throw new IOException("another user can write to " + folder);
      }
    }
  }

  private static UserPrincipal user(Path folder) throws IOException {
    Path process = Path.of("/proc/self");
    return Files.exists(process)
        ? Files.getOwner(process)
        : folder
            .getFileSystem()
            .getUserPrincipalLookupService()
            .lookupPrincipalByName(System.getProperty("user.name", ""));
  }
}
