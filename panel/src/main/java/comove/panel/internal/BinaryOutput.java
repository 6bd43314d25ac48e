package comove.panel.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/** Writes big-endian numbers, and texts and lists after their lengths, with a running CRC-32. */
final class BinaryOutput {
  static final int BUFFER = 1 << 16;

  private final OutputStream out;
  private final CRC32 sum = new CRC32();
  private ByteBuffer buffer = ByteBuffer.allocate(BUFFER);

  BinaryOutput(OutputStream out) {
    this.out = out;
  }

  /** The buffer, into which the caller puts up to so many bytes. */
  ByteBuffer next(int bytes) throws IOException {
    if (buffer.remaining() < bytes) {
      drain();
      buffer = bytes > buffer.capacity() ? ByteBuffer.allocate(bytes) : buffer;
    }
    return buffer;
  }

  /** Writes out the buffer, and returns the CRC-32 of all that has been written. */
  int drain() throws IOException {
    sum.update(buffer.array(), 0, buffer.position());
    out.write(buffer.array(), 0, buffer.position());
    buffer.clear();
    return (int) sum.getValue();
  }

  void writeInt(int value) throws IOException {
    next(Integer.BYTES).putInt(value);
  }

  void writeText(String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    writeInt(bytes.length);
    next(bytes.length).put(bytes);
  }

  /** The first so many numbers of an array. */
  void writeNumbers(double[] numbers, int count) throws IOException {
    writeInt(count);
    next(count * Double.BYTES).asDoubleBuffer().put(numbers, 0, count);
    buffer.position(buffer.position() + count * Double.BYTES);
  }
}
