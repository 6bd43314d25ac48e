package comove.cuda.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.backend.internal.UserCache;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/**
 * The place on disk of one compiled file. It is named by everything that goes into the compiler,
 * and holds a checksum and then the image. Whatever is wrong with it only costs a compilation.
 */
final class KernelCache {
  private static final String SUFFIX = ".kernels";
  private static final int CHECKSUM_BYTES = 32;

  /** Enough for several releases on several kinds of device. */
  private static final int MOST_FILES = 100;

  private final String name;

  /** The options name the architecture. */
  KernelCache(Source source, List<String> options, String compiler) {
    List<String> inputs = new ArrayList<>(List.of(compiler, source.name(), source.text()));
    source.headers().forEach((header, text) -> inputs.addAll(List.of(header, text)));
    inputs.addAll(options);
    byte[] key = sha256().digest(String.join("\0", inputs).getBytes(UTF_8));
    name = source.name() + "-" + HexFormat.of().formatHex(key, 0, 16) + SUFFIX;
  }

  Optional<byte[]> read() {
    return UserCache.read(name)
        .filter(bytes -> bytes.length > CHECKSUM_BYTES)
        .flatMap(
            bytes -> {
              byte[] image = Arrays.copyOfRange(bytes, CHECKSUM_BYTES, bytes.length);
              return Arrays.equals(sealed(image), bytes) ? Optional.of(image) : Optional.empty();
            });
  }

  void write(byte[] image) {
    try {
      UserCache.write(name, sealed(image));
      UserCache.keepNewest("*" + SUFFIX, MOST_FILES);
    } catch (IOException e) {
      // The next process compiles again; `comove backends` says why.
    }
  }

  private byte[] sealed(byte[] image) {
    MessageDigest checksum = sha256();
    checksum.update(name.getBytes(UTF_8));
    return ByteBuffer.allocate(CHECKSUM_BYTES + image.length)
        .put(checksum.digest(image))
        .put(image)
        .array();
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
