package comove.cuda.internal;

import comove.backend.Progress;
import comove.backend.internal.Workers;
import comove.backend.internal.bootstrap.BandRequest;
import comove.backend.internal.bootstrap.Bands;
import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.Replications;
import comove.backend.internal.bootstrap.Replicator;
import comove.backend.internal.bootstrap.Status;
import comove.cuda.internal.BootstrapLaunch.Outputs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import jcuda.driver.CUdeviceptr;

/**
 * The bootstrap on one or more devices. With one, responses stay there and only quantiles come
 * back. With several, each runs its share, and the responses meet on the first by way of the host.
 */
final class CudaReplicator implements Replicator {
  private static final String TASK = "bootstrap";

  private final List<Device> devices;
  private final Workers workers;

  CudaReplicator(List<Device> devices, Workers workers) {
    this.devices = devices;
    this.workers = workers;
  }

  @Override
  public Replications replicate(
      Bootstrap problem, int first, int count, boolean estimates, Progress progress) {
    Replicator.checkRange(first, count);
    int share = (count - 1) / devices.size() + 1;
    List<Arena> arenas = devices.stream().map(Arena::new).toList();
    List<Share> shares = new ArrayList<>();
    List<Replications> parts = new ArrayList<>();
    try {
      for (int i = 0; i < devices.size(); i++) {
        shares.add(new Share(devices.get(i), arenas.get(i), problem, share, estimates));
      }
      for (int started = 0, done = 0; done < count; ) {
        Workers.checkInterrupt();
        // Launches return at once, so one host thread keeps every device busy.
        int busy = 0;
        for (; busy < shares.size() && started < count; busy++) {
          started += shares.get(busy).start(first + started, count - started);
        }
        for (Share running : shares.subList(0, busy)) {
          Replications part = running.finish();
          parts.add(part);
          done += part.count();
          progress.update(TASK, done, count);
        }
      }
    } finally {
      arenas.forEach(Arena::close);
    }
    return parts.size() == 1 ? parts.get(0) : Replications.join(parts);
  }

  @Override
  public Bands bands(Replications replications, BandRequest request, Progress progress) {
    request.checkVariables(replications.variables());
    int count = replications.count();
    Status[] statuses =
        IntStream.range(0, count).mapToObj(replications::status).toArray(Status[]::new);
    Device device = devices.get(0);
    try (CudaScope scope = new CudaScope(device)) {
      double[] values = replications.responses();
      DeviceMatrix responses = scope.upload(values, values.length / count, count);
      return new CudaBands(device, workers, responses, replications.variables(), statuses, request)
          .compute(progress);
    }
  }

  @Override
  public Bands bands(
      Bootstrap problem, int first, int count, BandRequest request, Progress progress) {
    if (devices.size() > 1) {
      return Replicator.super.bands(problem, first, count, request, progress);
    }
    request.checkVariables(problem.variables());
    Replicator.checkRange(first, count);
    Device device = devices.get(0);
    try (Arena arena = new Arena(device)) {
      BootstrapLaunch launch = new BootstrapLaunch(device, arena, problem);
      DeviceMatrix responses = arena.matrix(rows(problem), count);
      int capacity = launch.capacity(1);
      CUdeviceptr codes = arena.ints(Math.min(capacity, count));
      Status[] statuses = new Status[count];
      for (int done = 0; done < count; ) {
        Workers.checkInterrupt();
        int size = Math.min(capacity, count - done);
        DeviceMatrix columns = responses.block(0, done, responses.rows(), size);
        launch.run(first + done, new Outputs(columns, codes, Device.NONE, Device.NONE));
        System.arraycopy(statuses(device, codes, size), 0, statuses, done, size);
        done += size;
        progress.update(TASK, done, count);
      }
      return new CudaBands(device, workers, responses, problem.variables(), statuses, request)
          .compute(progress);
    }
  }

  private static int rows(Bootstrap problem) {
    return Replications.length(problem.horizon(), problem.variables(), 1);
  }

  private static Status[] statuses(Device device, CUdeviceptr codes, int count) {
    int[] ordinals = new int[count];
    device.download(codes, ordinals);
    Status[] all = Status.values();
    return Arrays.stream(ordinals).mapToObj(ordinal -> all[ordinal]).toArray(Status[]::new);
  }

  /** One device's part of a range: launches that reuse one set of outputs. */
  private static final class Share {
    private final Device device;
    private final Bootstrap problem;
    private final BootstrapLaunch launch;
    private final int coefficients;
    private final int covariances;
    private final Outputs room;
    private Outputs running;

    Share(Device device, Arena arena, Bootstrap problem, int count, boolean estimates) {
      this.device = device;
      this.problem = problem;
      launch = new BootstrapLaunch(device, arena, problem);
      coefficients = estimates ? problem.variables() * problem.regressors() : 0;
      covariances = estimates ? problem.variables() * problem.variables() : 0;
      int most = Math.min(count, launch.capacity(1L + rows(problem) + coefficients + covariances));
      room =
          new Outputs(
              arena.matrix(rows(problem), most),
              arena.ints(most),
              arena.doubles((long) most * coefficients),
              arena.doubles((long) most * covariances));
      running = room;
    }

    /** Starts as many of the replications as it has room for, and returns how many. */
    int start(int first, int count) {
      int size = Math.min(count, room.responses().columns());
      DeviceMatrix all = room.responses();
      DeviceMatrix compact = new DeviceMatrix(all.arena(), all.pointer(), all.rows(), size, size);
      running = new Outputs(compact, room.statuses(), room.coefficients(), room.covariances());
      launch.run(first, running);
      return size;
    }

    Replications finish() {
      int count = running.responses().columns();
      double[] responses = fetch(running.responses().pointer(), rows(problem), count);
      double[] slopes = fetch(running.coefficients(), coefficients, count);
      double[] innovations = fetch(running.covariances(), covariances, count);
      // The wait for the statuses is the wait for all.
      Status[] statuses = statuses(device, running.statuses(), count);
      Replications part =
          Replications.of(problem.horizon(), problem.variables(), responses, statuses);
      return coefficients == 0 ? part : part.withEstimates(slopes, innovations);
    }

    private double[] fetch(CUdeviceptr source, int each, int count) {
      double[] values = new double[Math.multiplyExact(each, count)];
      device.fetch(source, values);
      return values;
    }
  }
}
