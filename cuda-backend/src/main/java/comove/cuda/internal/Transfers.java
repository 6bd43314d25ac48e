package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.driver;
import static jcuda.driver.CUevent_flags.CU_EVENT_DISABLE_TIMING;
import static jcuda.driver.CUstream_flags.CU_STREAM_NON_BLOCKING;

import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/**
 * One device's streams, and its copies to and from the host. Each copy takes effect at its place in
 * the stream of {@link #work}, and the host waits only for a result or for room.
 *
 * <p>Values pass in pieces through a ring of pinned memory. A large piece also passes through the
 * same place in a mirror of the ring on the device. Nothing else uses the mirror, so the piece can
 * cross the bus on a stream of its own while kernels run, whatever memory they use; only the far
 * quicker copy within the device takes its turn among them. Its {@link Device} makes every call.
 */
final class Transfers {
  private static final int LEAST_RING_BYTES = 1 << 16;
  private static final int MOST_RING_BYTES = 32 << 20;

  /** The ring is at most one part in so many of the device's memory. */
  private static final int RING_SHARE = 256;

  private static final int PIECES_IN_RING = 8;

  /** A smaller piece crosses the bus sooner than two streams can hand it over. */
  private static final int LARGE_BYTES = 1 << 18;

  private static final int ALIGNMENT = 256;
  private static final int MOST_IN_FLIGHT = 1024;

  /**
   * Part of a copy, which holds the ring from {@code start} until its event is over.
   *
   * @param target where the values of a download go
   */
  record Piece(long number, int start, CUevent over, @Nullable Buffer target) {}

  /** The stream of all kernels and library calls. */
  final CUstream work;

  private final CUstream up;
  private final CUstream down;
  private final Consumer<Runnable> onClose;
  private final CUevent handover;
  private final Pointer ring = new Pointer();
  private final CUdeviceptr mirror = new CUdeviceptr();
  private final int ringBytes;
  private final Deque<Piece> inFlight = new ArrayDeque<>();
  private final Deque<CUevent> spareEvents = new ArrayDeque<>();
  private int head;
  private long pieces;

  /**
   * Tells {@code onClose} how to give back each thing that it acquires, once the device is idle.
   */
  Transfers(long deviceBytes, Consumer<Runnable> onClose) {
    this.onClose = onClose;
    work = newStream();
    up = newStream();
    down = newStream();
    handover = newEvent();
    long share = Long.highestOneBit(deviceBytes / RING_SHARE);
    ringBytes = (int) Math.max(LEAST_RING_BYTES, Math.min(MOST_RING_BYTES, share));
    driver("cuMemHostAlloc", JCudaDriver.cuMemHostAlloc(ring, ringBytes, 0));
    onClose.accept(() -> driver("cuMemFreeHost", JCudaDriver.cuMemFreeHost(ring)));
    if (ringBytes / PIECES_IN_RING >= LARGE_BYTES) {
      driver("cuMemAlloc", JCudaDriver.cuMemAlloc(mirror, ringBytes));
      onClose.accept(() -> driver("cuMemFree", JCudaDriver.cuMemFree(mirror)));
    }
  }

  private CUstream newStream() {
    CUstream stream = new CUstream();
    driver("cuStreamCreate", JCudaDriver.cuStreamCreate(stream, CU_STREAM_NON_BLOCKING));
    onClose.accept(() -> driver("cuStreamDestroy", JCudaDriver.cuStreamDestroy(stream)));
    return stream;
  }

  private CUevent newEvent() {
    CUevent event = new CUevent();
    driver("cuEventCreate", JCudaDriver.cuEventCreate(event, CU_EVENT_DISABLE_TIMING));
    onClose.accept(() -> driver("cuEventDestroy", JCudaDriver.cuEventDestroy(event)));
    return event;
  }

  /** Queues an upload of the buffer's remaining values, which have been read when this returns. */
  void upload(Buffer source, CUdeviceptr target) {
    for (int done = 0; done < source.remaining(); ) {
      Buffer part = part(source, done);
      int bytes = part.remaining() * width(part);
      CUdeviceptr to = target.withByteOffset((long) done * width(part));
      done += part.remaining();
      int start = reserve(bytes);
      stage(part, ring.getByteBuffer(start, bytes));
      if (bytes < LARGE_BYTES) {
        send(start, to, bytes, work);
      } else {
        send(start, mirror.withByteOffset(start), bytes, up);
        handOver(up, work);
        move(mirror.withByteOffset(start), to, bytes);
      }
      hold(start, bytes, work, null);
    }
  }

  /** Queues a download into the buffer's remaining values, and returns its last piece's number. */
  long download(CUdeviceptr source, Buffer target) {
    for (int done = 0; done < target.remaining(); ) {
      Buffer part = part(target, done);
      int bytes = part.remaining() * width(part);
      CUdeviceptr from = source.withByteOffset((long) done * width(part));
      done += part.remaining();
      int start = reserve(bytes);
      if (bytes < LARGE_BYTES) {
        receive(from, start, bytes, work);
        hold(start, bytes, work, part);
      } else {
        move(from, mirror.withByteOffset(start), bytes);
        handOver(work, down);
        receive(mirror.withByteOffset(start), start, bytes, down);
        hold(start, bytes, down, part);
      }
    }
    return pieces;
  }

  /**
   * The next piece to wait for, if a download up to {@code number} has not arrived. Small pieces
   * arrive in order, so one wait serves all of them up to the next large one.
   */
  @Nullable Piece awaited(long number) {
    Piece found = null;
    for (Piece piece : inFlight) {
      Buffer target = piece.target();
      if (target != null && piece.number() <= number) {
        found = piece;
        if (target.remaining() * width(target) >= LARGE_BYTES) {
          break;
        }
      }
    }
    return found;
  }

  /** Waits until a piece is over. It alone needs no lock: a reused event only ends later. */
  static void await(Piece piece) {
    driver("cuEventSynchronize", JCudaDriver.cuEventSynchronize(piece.over()));
  }

  /**
   * Delivers a piece that is over, unless another thread has. It is the oldest, or {@link #awaited}
   * gave it, so those before it are over too.
   */
  void retire(Piece last) {
    while (!inFlight.isEmpty() && inFlight.getFirst().number() <= last.number()) {
      Piece piece = inFlight.removeFirst();
      Buffer target = piece.target();
      if (target != null) {
        deliver(
            ring.getByteBuffer(piece.start(), (long) target.remaining() * width(target)), target);
      }
      spareEvents.push(piece.over());
    }
  }

  /** Where the ring has room, after waiting for the oldest pieces if it must. */
  private int reserve(int bytes) {
    while (!inFlight.isEmpty()) {
      Piece oldest = inFlight.getFirst();
      boolean wrapped = head <= oldest.start();
      if (inFlight.size() < MOST_IN_FLIGHT) {
        if (head + bytes <= (wrapped ? oldest.start() : ringBytes)) {
          return head;
        }
        if (!wrapped && bytes <= oldest.start()) {
          return 0;
        }
      }
      await(oldest);
      retire(oldest);
    }
    return 0;
  }

  private void hold(int start, int bytes, CUstream stream, @Nullable Buffer target) {
    CUevent over = spareEvents.isEmpty() ? newEvent() : spareEvents.pop();
    driver("cuEventRecord", JCudaDriver.cuEventRecord(over, stream));
    inFlight.addLast(new Piece(++pieces, start, over, target));
    head = start + (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  }

  /** A wait is for what the event held at the time, so one event serves them all. */
  private void handOver(CUstream from, CUstream to) {
    driver("cuEventRecord", JCudaDriver.cuEventRecord(handover, from));
    driver("cuStreamWaitEvent", JCudaDriver.cuStreamWaitEvent(to, handover, 0));
  }

  private void send(int start, CUdeviceptr target, int bytes, CUstream stream) {
    driver(
        "cuMemcpyHtoDAsync",
        JCudaDriver.cuMemcpyHtoDAsync(target, ring.withByteOffset(start), bytes, stream));
  }

  private void receive(CUdeviceptr source, int start, int bytes, CUstream stream) {
    driver(
        "cuMemcpyDtoHAsync",
        JCudaDriver.cuMemcpyDtoHAsync(ring.withByteOffset(start), source, bytes, stream));
  }

  private void move(CUdeviceptr source, CUdeviceptr target, int bytes) {
    driver("cuMemcpyDtoDAsync", JCudaDriver.cuMemcpyDtoDAsync(target, source, bytes, work));
  }

  /** As many of the remaining values as make a piece, after the first {@code done}. */
  private Buffer part(Buffer values, int done) {
    int most = ringBytes / PIECES_IN_RING / width(values);
    return values.slice(values.position() + done, Math.min(most, values.remaining() - done));
  }

  private static int width(Buffer values) {
    return values instanceof IntBuffer ? Integer.BYTES : Long.BYTES;
  }

  private static void stage(Buffer values, ByteBuffer pinned) {
    if (values instanceof IntBuffer ints) {
      pinned.asIntBuffer().put(ints);
    } else if (values instanceof LongBuffer longs) {
      pinned.asLongBuffer().put(longs);
    } else {
      pinned.asDoubleBuffer().put((DoubleBuffer) values);
    }
  }

  private static void deliver(ByteBuffer pinned, Buffer values) {
    if (values instanceof IntBuffer ints) {
      ints.put(pinned.asIntBuffer());
    } else if (values instanceof LongBuffer longs) {
      longs.put(pinned.asLongBuffer());
    } else {
      ((DoubleBuffer) values).put(pinned.asDoubleBuffer());
    }
  }
}
