package comove.cuda.internal;

import comove.backend.Scope.Op;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesGroup;
import java.util.Arrays;
import java.util.stream.IntStream;
import jcuda.driver.CUdeviceptr;
import org.jspecify.annotations.Nullable;

/**
 * A group of series that is uploaded once. Each pass takes the members in chunks: a kernel of
 * panel.cu masks and weights their rows, and cuBLAS multiplies them. The chunks depend on the panel
 * alone, so the sums do not depend on how much memory is free.
 */
final class CudaPanel implements ResidentPanel {
  /** The cells of the workspace: 64 MiB, which is enough to keep a large device busy. */
  static final int WORKSPACE_CELLS = 1 << 23;

  private static final Kernel APPLY_PRECISION = new Kernel("panel.cu", "applyPrecision");
  private static final Kernel SUM_RUNS = new Kernel("panel.cu", "sumRuns");
  private static final Kernel MARK_DENSE = new Kernel("panel.cu", "markDense");
  private static final Kernel SUM_SPARSE = new Kernel("panel.cu", "sumSparse");
  private static final Kernel SUM_SQUARES = new Kernel("panel.cu", "sumSquares");
  private static final Kernel DENSE_COEFFICIENTS = new Kernel("panel.cu", "denseCoefficients");
  private static final Kernel GATHER_PRODUCTS = new Kernel("panel.cu", "gatherProducts");

  private final Device device;
  private final CudaScope scope;
  private final SeriesGroup group;
  private final int size;
  private final int periods;
  private final int d;
  private final int kinds;
  private final int classCount;
  private final int chunk;
  private final int threads;
  private final DeviceMatrix values;
  private final CUdeviceptr members;
  private final CUdeviceptr links;
  private final CUdeviceptr classes;
  private final CUdeviceptr ends;
  private final CUdeviceptr linkEnds;
  private final Runs sharedRuns;

  /** Runs of one member, made when variances first change by period. */
  private @Nullable Runs singleRuns;

  /** The device's copy of the tables of runs. */
  private record Runs(
      int count, int classCount, CUdeviceptr classes, CUdeviceptr owners, CUdeviceptr starts) {
    Runs(PanelTables tables, Arena arena) {
      this(
          tables.runs,
          tables.runClassCount(),
          arena.copyOf(tables.runClasses),
          arena.copyOf(tables.owners),
          arena.copyOf(tables.ownerStarts));
    }
  }

  CudaPanel(Device device, SeriesGroup group, int workspaceCells) {
    this.device = device;
    this.group = group;
    size = group.size();
    periods = group.periods();
    d = group.shape().regressors();
    kinds = group.shape().blocks();
    classCount = group.classOffset(size);
    chunk = Math.max(1, Math.min(size, workspaceCells / (kinds * periods)));
    threads = Device.threadsFor(periods);
    PanelTables tables = new PanelTables(group, PanelTables.LONGEST_RUN);
    scope = new CudaScope(device);
    Arena arena = scope.arena();
    try {
      values = arena.matrix(size, periods);
      members = arena.copyOf(tables.members);
      links = arena.copyOf(tables.links);
      classes = arena.copyOf(tables.classes);
      ends = arena.copyOf(tables.ends);
      linkEnds =
          arena.copyOf(IntStream.range(periods, group.links()).map(group::linkPeriod).toArray());
      sharedRuns = new Runs(tables, arena);
      uploadValues();
    } catch (RuntimeException e) {
      scope.close();
      throw e;
    }
  }

  /** A member without values gets zeros, which add nothing to the products. */
  private void uploadValues() {
    double[] staging = new double[chunk * periods];
    for (int first = 0; first < size; first += chunk) {
      int count = Math.min(chunk, size - first);
      Arrays.fill(staging, 0);
      for (int m = 0; m < count; m++) {
        double[] row = group.member(first + m).values();
        if (row != null) {
          System.arraycopy(row, 0, staging, m * periods, periods);
        }
      }
      scope.upload(staging, 0, values.rows(first, count));
    }
  }

  @Override
  public void collapse(FactorParameters parameters, double[] blocks, double[] linear) {
    try (CudaScope pass = new CudaScope(device)) {
      PassTables own = new PassTables(group, parameters, pass.arena());
      DeviceMatrix loadings = pass.upload(own.loadings(), size, d);
      CUdeviceptr weights = pass.arena().copyOf(own.weights());
      CUdeviceptr gains = own.uploadGains();
      DeviceMatrix work = pass.arena().matrix(chunk, periods);
      DeviceMatrix linearTable = pass.allocate(periods, group.regressorStride());
      for (int first = 0; first < size; first += chunk) {
        int count = Math.min(chunk, size - first);
        device.launch(
            APPLY_PRECISION,
            count,
            threads,
            0,
            values.pointer(),
            own.means,
            own.meanLength,
            gains,
            members,
            links,
            classes,
            weights,
            periods,
            first,
            work.pointer());
        pass.gemm(
            1,
            Op.TRANSPOSED,
            work.rows(0, count),
            Op.PLAIN,
            loadings.rows(first, count),
            1,
            linearTable.block(0, 0, periods, d));
      }

      Runs runs = runs(parameters);
      int width = kinds * group.shape().packed();
      DeviceMatrix sums = pass.arena().matrix(runs.classCount, width);
      DeviceMatrix blockTable = pass.allocate(group.links(), group.linkStride());
      device.launch(
          SUM_RUNS,
          runs.classCount,
          Device.threadsFor(width),
          0,
          runs.classes,
          members,
          weights,
          loadings.pointer(),
          d,
          kinds,
          sums.pointer());
      for (int first = 0; first < runs.count; first += chunk) {
        int count = Math.min(chunk, runs.count - first);
        device.launch(
            MARK_DENSE,
            count,
            threads,
            0,
            runs.classes,
            members,
            links,
            gains,
            periods,
            first,
            work.pointer());
        pass.gemm(
            1,
            Op.TRANSPOSED,
            work.rows(0, count),
            Op.PLAIN,
            sums.rows(first, count),
            1,
            blockTable.block(0, 0, periods, width));
      }
      DeviceMatrix sparse = blockTable.rows(periods, group.links() - periods);
      device.launch(
          SUM_SPARSE,
          sparse.rows(),
          Device.threadsFor(width),
          0,
          runs.starts,
          runs.owners,
          runs.classes,
          linkEnds,
          gains,
          periods,
          sums.pointer(),
          width,
          sparse.stride(),
          sparse.pointer());
      pass.download(linearTable, linear);
      pass.download(blockTable, blocks);
    }
  }

  @Override
  public double squaredResiduals(FactorParameters parameters, double[] regressors) {
    double[] shares;
    try (CudaScope pass = new CudaScope(device)) {
      PassTables own = new PassTables(group, parameters, pass.arena());
      DeviceMatrix loadings = pass.upload(own.loadings(), size, d);
      CUdeviceptr weights = pass.arena().copyOf(own.weights());
      CUdeviceptr gains = own.uploadGains();
      DeviceMatrix z = regressors(pass, regressors);
      DeviceMatrix fitted = pass.arena().matrix(chunk, periods);
      DeviceMatrix sums = pass.arena().matrix(1, size);
      for (int first = 0; first < size; first += chunk) {
        int count = Math.min(chunk, size - first);
        pass.gemm(
            1, Op.PLAIN, loadings.rows(first, count), Op.TRANSPOSED, z, 0, fitted.rows(0, count));
        device.launch(
            SUM_SQUARES,
            count,
            threads,
            threads,
            values.pointer(),
            own.means,
            own.meanLength,
            gains,
            members,
            links,
            classes,
            weights,
            fitted.pointer(),
            periods,
            first,
            sums.pointer());
      }
      shares = pass.download(sums);
    }
    double sum = 0;
    for (int member = 0; member < size; member++) {
      sum += group.member(member).values() == null ? 0 : shares[member];
    }
    return sum;
  }

  @Override
  public void crossProducts(FactorParameters parameters, double[] regressors, double[] products) {
    try (CudaScope pass = new CudaScope(device)) {
      PassTables own = new PassTables(group, parameters, pass.arena());
      DeviceMatrix z = regressors(pass, regressors);
      DeviceMatrix work = pass.arena().matrix(chunk * kinds, periods);
      DeviceMatrix dense = pass.arena().matrix(size * kinds, d);
      for (int first = 0; first < size; first += chunk) {
        int count = Math.min(chunk, size - first);
        device.launch(
            DENSE_COEFFICIENTS,
            count,
            threads,
            0,
            values.pointer(),
            own.means,
            own.meanLength,
            members,
            links,
            periods,
            kinds,
            first,
            work.pointer());
        pass.gemm(
            1,
            Op.PLAIN,
            work.rows(0, count * kinds),
            Op.PLAIN,
            z,
            0,
            dense.rows(first * kinds, count * kinds));
      }
      DeviceMatrix all = pass.arena().matrix(classCount * kinds, d);
      device.launchOver(
          GATHER_PRODUCTS,
          (long) classCount * d,
          values.pointer(),
          own.means,
          own.meanLength,
          members,
          classes,
          ends,
          z.pointer(),
          dense.pointer(),
          classCount,
          periods,
          d,
          z.stride(),
          kinds,
          all.pointer());
      pass.download(all, products);
    }
  }

  private DeviceMatrix regressors(CudaScope pass, double[] table) {
    return pass.upload(table, periods, group.regressorStride()).block(0, 0, periods, d);
  }

  /** Members whose variances change share no sums. */
  private Runs runs(FactorParameters parameters) {
    if (parameters.volatility().errors() == null) {
      return sharedRuns;
    }
    if (singleRuns == null) {
      singleRuns = new Runs(new PanelTables(group, 1), scope.arena());
    }
    return singleRuns;
  }

  @Override
  public void close() {
    scope.close();
  }
}
