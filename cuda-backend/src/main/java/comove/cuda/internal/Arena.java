package comove.cuda.internal;

import java.nio.Buffer;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import jcuda.driver.CUdeviceptr;

/** Device memory that goes back to the pool together. New memory has unspecified contents. */
final class Arena implements AutoCloseable {
  private final Device device;
  private final List<MemoryPool.Block> blocks = new ArrayList<>();
  private boolean closed;

  Arena(Device device) {
    this.device = device;
  }

  /** The address of {@code doubles[index]}. */
  static CUdeviceptr at(CUdeviceptr doubles, long index) {
    return doubles.withByteOffset(index * Double.BYTES);
  }

  void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the scope has been closed");
    }
  }

  private CUdeviceptr bytes(long count) {
    checkOpen();
    if (count == 0) {
      return Device.NONE;
    }
    MemoryPool.Block block = device.take(count);
    blocks.add(block);
    return block.pointer();
  }

  CUdeviceptr doubles(long count) {
    return bytes(Math.multiplyExact(count, Double.BYTES));
  }

  CUdeviceptr ints(long count) {
    return bytes(Math.multiplyExact(count, Integer.BYTES));
  }

  /** A matrix without gaps between its rows. */
  DeviceMatrix matrix(int rows, int columns) {
    if (rows < 0 || columns < 0) {
      throw new IllegalArgumentException("there is no matrix of " + rows + " by " + columns);
    }
    return new DeviceMatrix(
        this, doubles((long) rows * columns), rows, columns, Math.max(1, columns));
  }

  CUdeviceptr copyOf(double[] values) {
    return copyOf(DoubleBuffer.wrap(values), (long) values.length * Double.BYTES);
  }

  CUdeviceptr copyOf(long[] values) {
    return copyOf(LongBuffer.wrap(values), (long) values.length * Long.BYTES);
  }

  CUdeviceptr copyOf(int[] values) {
    return copyOf(IntBuffer.wrap(values), (long) values.length * Integer.BYTES);
  }

  private CUdeviceptr copyOf(Buffer values, long length) {
    CUdeviceptr copy = bytes(length);
    device.upload(values, copy);
    return copy;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      device.give(blocks);
    }
  }
}
