package comove.model.internal.files;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A file written under a temporary name and then moved into place, so that a failure leaves what
 * was there whole. Closing it without a commit deletes it.
 */
public final class PendingFile implements AutoCloseable {
  /** Writes a file's bytes. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private final Path temporary;

  private PendingFile(Path temporary) {
    this.temporary = temporary;
  }

  /** Writes the content through to the disk, in a folder that exists. */
  public static PendingFile in(Path folder, Content content) throws IOException {
    // Not createTempFile, whose owner-only permissions would stay with the result.
    PendingFile file =
        new PendingFile(
            folder.resolve(
                ".comove-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp"));
    try (FileChannel channel =
        FileChannel.open(file.temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
      content.writeTo(out);
      out.flush();
      channel.force(false);
    } catch (IOException | RuntimeException | Error e) {
      file.close();
      throw e;
    }
    return file;
  }

  /** Replaces one file, making its folder if need be. A device or a pipe is written directly. */
  public static void replace(Path target, Content content) throws IOException {
    if (Files.exists(target) && !Files.isRegularFile(target)) {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(target))) {
        content.writeTo(out);
      }
      return;
    }
    Path real = Files.exists(target) ? target.toRealPath() : target.toAbsolutePath();
    try (PendingFile file = in(folder(real.resolveSibling("")), content)) {
      file.commit(real);
    }
  }

  /** Makes a folder unless it, or a link to one, is there. */
  public static Path folder(Path path) throws IOException {
    return Files.isDirectory(path) ? path : Files.createDirectories(path);
  }

  /** Moves the file to its name in the same folder, in one step. */
  public void commit(Path target) throws IOException {
    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(temporary);
  }
}
