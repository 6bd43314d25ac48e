package comove.panel.internal;

import comove.panel.InputException;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;

/** The bytes of an input, readable many times. Those of a pipe are held in memory. */
final class Source {
  private static final int BUFFER = 1 << 16;

  private final String name;
  private final String member;

  /** Null unless the bytes are those of a regular file. */
  private final @Nullable Path file;

  private final Bytes bytes;
  private final boolean compressed;

  /** Opens the same bytes anew on each call. */
  interface Bytes {
    InputStream open() throws IOException;
  }

  /** The tables of one input, and whatever must be closed after them. */
  interface Tables extends Closeable {
    List<Table> list();

    @Override
    default void close() throws IOException {}
  }

  private Source(String name, String member, @Nullable Path file, Bytes bytes) throws IOException {
    this.name = name;
    this.member = member;
    this.file = file;
    this.bytes = bytes;
    try (InputStream in = bytes.open()) {
      compressed = in.read() == 0x1F && in.read() == 0x8B;
    }
  }

  /** The contents that a request supplies under this name, or else those of the file. */
  static Source of(Path file, Request request) {
    byte[] held = request.contents.get(file);
    if (held == null) {
      return of(file, request.standardInput);
    }
    try {
      return new Source(file.toString(), "", null, () -> new ByteArrayInputStream(held));
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  static Source of(Path file, InputStream standardInput) {
    boolean piped = file.toString().equals("-");
    String name = piped ? "standard input" : file.toString();
    if (!piped && Files.isDirectory(file)) {
      throw new InputException(Text.quote(name) + " is a folder; name a file in it");
    }
    try {
      if (!piped && Files.isRegularFile(file)) {
        return new Source(name, "", file, () -> Files.newInputStream(file));
      }
      byte[] held = piped ? standardInput.readAllBytes() : Files.readAllBytes(file);
      return new Source(name, "", null, () -> new ByteArrayInputStream(held));
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  /** A file in this archive, whose contents must have this CRC-32. */
  Source member(String path, Bytes contents, long checksum) throws IOException {
    try (var in = new CheckedInputStream(contents.open(), new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      if (in.getChecksum().getValue() != checksum) {
        throw new IOException(path + " in it is damaged");
      }
    }
    return new Source(name + " [" + path + "]", path, null, contents);
  }

  String name() {
    return name;
  }

  /** The file's name within its archive; empty if it is in none. */
  String member() {
    return member;
  }

  /** Whether a pass over the bytes takes long enough to be worth a thread. */
  boolean isLarge() {
    return file != null && file.toFile().length() > 1 << 24;
  }

  /** The contents, to be read in any order. All but a plain file's are copied to memory. */
  SeekableByteChannel channel() throws IOException {
    if (file != null && !compressed) {
      return Files.newByteChannel(file);
    }
    try (InputStream in = open()) {
      return new SeekableInMemoryByteChannel(in.readAllBytes());
    }
  }

  /** The contents, decompressed if the file is gzipped. */
  InputStream open() throws IOException {
    return compressed ? new GZIPInputStream(bytes.open(), BUFFER) : bytes.open();
  }

  /** The first bytes of the contents. */
  byte[] head(int count) throws IOException {
    try (InputStream in = open()) {
      return in.readNBytes(count);
    }
  }

  String sha256() {
    try (InputStream in = bytes.open()) {
      MessageDigest digest = Sha256.newDigest();
      byte[] buffer = new byte[BUFFER];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        checkInterrupt();
        digest.update(buffer, 0, count);
      }
      return HexFormat.of().formatHex(digest.digest());
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("interrupted");
    }
  }

  static InputException unreadable(String name, IOException cause) {
    // An interrupt closes the file, which is not the file's fault.
    checkInterrupt();
    if (cause instanceof NoSuchFileException) {
      return new InputException(name + ": there is no such file", cause);
    }
    String reason =
        cause instanceof AccessDeniedException ? "access is denied" : cause.getMessage();
    return new InputException(
        name + " cannot be read: " + (reason == null ? "it is cut short" : reason), cause);
  }
}
