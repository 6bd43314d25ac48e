package comove.panel.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import comove.panel.InputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/** Reads what a {@link BinaryOutput} wrote, and sums it a buffer at a time. */
final class BinaryInput {
  /** The longest text or list of numbers, so that a damaged count cannot ask for the heap. */
  private static final int MOST_BYTES = 1 << 26;

  private final InputStream in;
  private final CRC32 sum = new CRC32();
  private ByteBuffer buffer = ByteBuffer.allocate(BinaryOutput.BUFFER).limit(0);

  BinaryInput(InputStream in) {
    this.in = in;
  }

  /** Whether so many bytes are left, which are then in the buffer. */
  boolean has(int bytes) throws IOException {
    if (buffer.remaining() >= bytes) {
      return true;
    }
    checksum();
    if (bytes > buffer.capacity()) {
      buffer = ByteBuffer.allocate(bytes).put(buffer).flip();
    }
    int held = buffer.limit();
    buffer.limit(held + in.readNBytes(buffer.array(), held, buffer.capacity() - held));
    return buffer.remaining() >= bytes;
  }

  /** The CRC-32 of all that has been taken. */
  int checksum() {
    sum.update(buffer.array(), 0, buffer.position());
    buffer.compact().flip();
    return (int) sum.getValue();
  }

  /** The buffer, from which the caller takes so many bytes. */
  ByteBuffer next(int bytes) throws IOException {
    if (!has(bytes)) {
      throw new EOFException();
    }
    return buffer;
  }

  int readInt() throws IOException {
    return next(Integer.BYTES).getInt();
  }

  String readText() throws IOException {
    int length = count(1);
    int from = next(length).position();
    buffer.position(from + length);
    return new String(buffer.array(), from, length, UTF_8);
  }

  double[] readNumbers() throws IOException {
    int count = count(Double.BYTES);
    int from = next(count * Double.BYTES).position();
    double[] numbers = new double[count];
    buffer.asDoubleBuffer().get(numbers);
    buffer.position(from + count * Double.BYTES);
    return numbers;
  }

  private int count(int itemBytes) throws IOException {
    int count = readInt();
    if (count < 0 || count > MOST_BYTES / itemBytes) {
      throw new InputException("a length is out of range");
    }
    return count;
  }
}
