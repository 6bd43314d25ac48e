package comove.cuda.internal;

import static comove.cuda.internal.PacedGrid.ofBlocks;
import static comove.cuda.internal.PacedGrid.ofThreads;
import static comove.cuda.internal.PassTables.AR;
import static comove.cuda.internal.PassTables.FIELDS;
import static comove.cuda.internal.PassTables.LEVEL;
import static comove.cuda.internal.PassTables.VARIANCE;

import comove.backend.Scope.Op;
import comove.cuda.internal.PassTables.Chunk;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.PanelWorkspace;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesGroup;
import comove.statespace.internal.SeriesUpdate;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import jcuda.driver.CUdeviceptr;

/**
 * A group of series that is uploaded once. Each pass takes the members in chunks: kernels of
 * panel.cu mask and weight their rows, and cuBLAS multiplies them. The M-step sums a chunk's
 * moments and hands them to series.cu, so only parameters come back.
 */
final class CudaPanel implements ResidentPanel {
  /** {@code kCollinear} in series.cu. */
  static final double COLLINEAR = -1;

  private static final Kernel APPLY_PRECISION = new Kernel("panel.cu", "applyPrecision");
  private static final Kernel DENSE_BLOCKS = new Kernel("panel.cu", "denseBlocks");
  private static final Kernel MARK_DENSE = new Kernel("panel.cu", "markDense");
  private static final Kernel SUM_SPARSE = new Kernel("panel.cu", "sumSparse");
  private static final Kernel SUM_DEVIANCE = new Kernel("panel.cu", "sumDeviance");
  private static final Kernel SUM_PRODUCTS = new Kernel("panel.cu", "sumProducts");
  private static final Kernel SUM_LINK_MOMENTS = new Kernel("series.cu", "sumLinkMoments");
  private static final Kernel MAXIMISE = new Kernel("series.cu", "maximiseSeries");

  /** For the pace: a link's weights, with their divisions. */
  private static final double LINK_FLOPS = 50;

  /** Likewise, for each gap class, all the logarithms of the longest search for α. */
  private static final double SEARCH_FLOPS = 3e4;

  /** The products of so few members cross the bus sooner than another copy starts. */
  private static final int BRIDGED_MEMBERS = 64;

  private final Device device;
  private final Arena arena;
  private final SeriesGroup group;
  private final PanelWorkspace workspace;
  private final PanelTables panel;
  private final PassTables tables;
  private final int periods;
  private final int d;
  private final int packed;
  private final int kinds;

  CudaPanel(Device device, SeriesGroup group, int workspaceCells) {
    this.device = device;
    this.group = group;
    periods = group.periods();
    d = group.shape().regressors();
    packed = group.shape().packed();
    kinds = group.shape().blocks();
    workspace = PanelWorkspace.of(group, workspaceCells);
    arena = new Arena(device);
    try {
      panel = new PanelTables(device, arena, group);
      tables = new PassTables(device, arena, group, workspace);
    } catch (RuntimeException e) {
      arena.close();
      throw e;
    }
  }

  @Override
  public void collapse(FactorParameters parameters, double[] blocks, double[] linear) {
    tables.upload(parameters);
    boolean constant = parameters.volatility().errors() == null;
    try (CudaScope pass = new CudaScope(device)) {
      DeviceMatrix linearTable = pass.allocate(periods, group.regressorStride());
      DeviceMatrix blockTable = pass.allocate(group.links(), group.linkStride());
      DeviceMatrix dense = blockTable.rows(0, constant ? group.stretches().count() : periods);
      tables.forEachChunk(
          parameters,
          null,
          pass.arena(),
          chunk -> {
            DeviceMatrix cells = chunk.take(chunk.count, periods);
            launch(
                ofThreads(device, cells.size(), 2 * LINK_FLOPS),
                APPLY_PRECISION,
                chunk,
                panel.values,
                cells.pointer());
            DeviceMatrix sums = linearTable.block(0, 0, periods, d);
            pass.gemm(1, Op.TRANSPOSED, cells, Op.PLAIN, chunk.loadings(), 1, sums);
            addDense(pass, chunk, markDense(chunk, cells, !constant), dense);
            addSparse(chunk, sparse(blockTable));
          });
      pass.fetch(linearTable, linear);
      fetch(sparse(blockTable), blocks, periods * group.linkStride());
      pass.download(dense, blocks);
    }
    if (constant) {
      group.stretches().expand(blocks, group.linkStride());
    }
  }

  /** Queues a kernel whose arguments start with a chunk's patterns and parameters. */
  private void launch(PacedGrid grid, Kernel kernel, Chunk chunk, Object... more) {
    List<Object> arguments =
        new ArrayList<>(
            List.of(chunk.shape, panel.bits, tables.table.pointer(), chunk.own, chunk.rows));
    arguments.addAll(List.of(more));
    grid.launch(kernel, arguments.toArray());
  }

  private DeviceMatrix sparse(DeviceMatrix links) {
    return links.rows(periods, group.links() - periods);
  }

  private Device.Arrival fetch(DeviceMatrix source, double[] target, int at) {
    return device.fetch(source.pointer(), DoubleBuffer.wrap(target, at, (int) source.size()));
  }

  /** Marks each member's dense links in some cells: by stretch, or by period with their gains. */
  private DeviceMatrix markDense(Chunk chunk, DeviceMatrix cells, boolean gains) {
    int columns = gains ? periods : group.stretches().count();
    ofThreads(device, (long) chunk.count * columns, LINK_FLOPS)
        .launch(
            MARK_DENSE,
            chunk.shape,
            panel.bits,
            tables.table.pointer(),
            gains ? chunk.own : Device.NONE,
            chunk.rows,
            gains ? Device.NONE : panel.stretchStarts,
            columns,
            cells.pointer());
    return new DeviceMatrix(cells.arena(), cells.pointer(), chunk.count, columns, columns);
  }

  private void addDense(CudaScope pass, Chunk chunk, DeviceMatrix marks, DeviceMatrix links) {
    DeviceMatrix own = chunk.take(chunk.count, kinds * packed);
    ofThreads(device, (long) chunk.count * packed, LINK_FLOPS)
        .launch(DENSE_BLOCKS, chunk.shape, tables.table.pointer(), own.pointer());
    DeviceMatrix sums = links.block(0, 0, links.rows(), own.columns());
    pass.gemm(1, Op.TRANSPOSED, marks, Op.PLAIN, own, 1, sums);
  }

  private void addSparse(Chunk chunk, DeviceMatrix links) {
    int threads = Device.threadsFor(packed);
    double flops = LINK_FLOPS * chunk.count * Math.max(threads, packed);
    double barriers = 2 * Math.ceil((double) chunk.count / Integer.SIZE / threads);
    launch(
        ofBlocks(device, links.rows(), threads, flops, barriers),
        SUM_SPARSE,
        chunk,
        panel.links,
        links.stride(),
        links.pointer());
  }

  @Override
  public double deviance(FactorParameters parameters, double[] regressors) {
    List<Device.Arrival> arrivals = new ArrayList<>();
    try (CudaScope pass = new CudaScope(device)) {
      DeviceMatrix z = regressors(pass, regressors);
      tables.forEachChunk(
          parameters,
          null,
          pass.arena(),
          chunk -> {
            DeviceMatrix fitted = chunk.take(chunk.count, periods);
            DeviceMatrix shares = chunk.take(chunk.count, 1);
            pass.gemm(1, Op.PLAIN, chunk.loadings(), Op.TRANSPOSED, z, 0, fitted);
            int threads = Device.threadsFor(periods / 4);
            launch(
                ofBlocks(device, chunk.count, threads, 2 * LINK_FLOPS * periods, 10),
                SUM_DEVIANCE,
                chunk,
                panel.values,
                panel.classStarts,
                panel.classes,
                fitted.pointer(),
                shares.pointer());
            arrivals.add(fetch(shares, tables.staging, chunk.first));
          });
      arrivals.forEach(Device.Arrival::await);
    }
    double sum = 0;
    for (int member = 0; member < group.size(); member++) {
      sum += tables.staging[member];
    }
    return sum;
  }

  private DeviceMatrix regressors(CudaScope pass, double[] table) {
    return pass.upload(table, periods, group.regressorStride()).block(0, 0, periods, d);
  }

  @Override
  public void crossProducts(FactorParameters parameters, double[] regressors, double[] products) {
    BitSet all = new BitSet();
    all.set(0, group.size());
    crossProducts(parameters, regressors, all, products);
  }

  @Override
  public void crossProducts(
      FactorParameters parameters, double[] regressors, BitSet members, double[] products) {
    List<Device.Arrival> arrivals = new ArrayList<>();
    try (CudaScope pass = new CudaScope(device)) {
      DeviceMatrix z = regressors(pass, regressors);
      tables.forEachChunk(
          parameters,
          members,
          pass.arena(),
          chunk -> {
            DeviceMatrix sums = chunk.take(chunk.classes() * kinds, d);
            sumProducts(chunk, z, /* constant= */ false, sums);
            BitSet own = members.get(chunk.first, chunk.first + chunk.count);
            for (int from = own.nextSetBit(0), to; from >= 0; from = own.nextSetBit(to)) {
              to = own.previousSetBit(own.nextClearBit(from) + BRIDGED_MEMBERS) + 1;
              int start = group.classOffset(chunk.first + from) * kinds;
              int end = group.classOffset(chunk.first + to) * kinds;
              int row = start - group.classOffset(chunk.first) * kinds;
              arrivals.add(fetch(sums.rows(row, end - start), products, start * d));
            }
          });
      arrivals.forEach(Device.Arrival::await);
    }
  }

  /** Fills a row for each class and kind with the moments that follow those of z z'. */
  private void sumProducts(Chunk chunk, DeviceMatrix z, boolean constant, DeviceMatrix sums) {
    launch(
        ofThreads(device, (long) chunk.count * sums.columns(), LINK_FLOPS / 2 * periods),
        SUM_PRODUCTS,
        chunk,
        panel.values,
        panel.classStarts,
        panel.classes,
        z.pointer(),
        z.stride(),
        constant,
        sums.columns(),
        sums.stride(),
        sums.pointer());
  }

  @Override
  public BitSet maximise(
      FactorParameters parameters, double[] regressors, double[] links, SeriesUpdate update) {
    Choices choices = new Choices(group.size(), d);
    BitSet taken = new BitSet(group.size());
    BitSet levels = new BitSet(group.size());
    for (int member = 0; member < group.size(); member++) {
      int[] free = update.free().apply(tables.series(member));
      if (free != null && !tables.latent.get(member)) {
        boolean level = update.estimatesLevel().test(tables.series(member));
        choices.choose(member, free, level);
        taken.set(member);
        if (level) {
          levels.set(member);
        }
      }
    }
    if (taken.isEmpty()) {
      return taken;
    }
    List<Device.Arrival> arrivals = new ArrayList<>();
    try (CudaScope pass = new CudaScope(device)) {
      DeviceMatrix z = regressors(pass, regressors);
      DeviceMatrix linkTable = pass.arena().matrix(group.links(), group.linkStride());
      pass.upload(links, 0, linkTable.rows(0, group.stretches().count()));
      pass.upload(links, periods * group.linkStride(), sparse(linkTable));
      CUdeviceptr rows = pass.arena().copyOf(choices.rows);
      CUdeviceptr flags = pass.arena().copyOf(choices.flags());
      tables.forEachChunk(
          parameters,
          taken,
          pass.arena(),
          chunk -> {
            boolean constant = !levels.get(chunk.first, chunk.first + chunk.count).isEmpty();
            DeviceMatrix moments = moments(pass, chunk, z, linkTable, constant);
            DeviceMatrix next = step(chunk, moments, rows, flags, constant);
            arrivals.add(fetch(next, tables.staging, chunk.first * next.columns()));
          });
      arrivals.forEach(Device.Arrival::await);
    }
    deliver(taken, update);
    return taken;
  }

  /** The members' {@code SeriesMoments}, with a row for each class and kind. */
  private DeviceMatrix moments(
      CudaScope pass, Chunk chunk, DeviceMatrix z, DeviceMatrix links, boolean constant) {
    int border = constant ? 2 * d + 3 : d + 1;
    DeviceMatrix moments = chunk.take(chunk.classes() * kinds, packed + border);
    DeviceMatrix marks = markDense(chunk, chunk.take(chunk.count, periods), /* gains= */ false);
    DeviceMatrix dense = chunk.take(chunk.count, kinds * packed);
    DeviceMatrix stretches = links.block(0, 0, marks.columns(), dense.columns());
    pass.gemm(1, Op.PLAIN, marks, Op.PLAIN, stretches, 0, dense);
    int sparseLinks = Math.min(periods / 2 + 1, group.links() - periods);
    ofThreads(device, (long) chunk.count * packed, LINK_FLOPS * (1 + sparseLinks) + periods / 8.0)
        .launch(
            SUM_LINK_MOMENTS,
            chunk.shape,
            panel.bits,
            panel.classStarts,
            panel.classes,
            panel.links,
            panel.firstLinks,
            dense.pointer(),
            sparse(links).pointer(),
            links.stride(),
            moments.stride(),
            moments.pointer());
    sumProducts(chunk, z, constant, moments.block(0, packed, moments.rows(), border));
    return moments;
  }

  /** The members' next rows of parameters, with the change of each level in its place. */
  private DeviceMatrix step(
      Chunk chunk, DeviceMatrix moments, CUdeviceptr choices, CUdeviceptr flags, boolean constant) {
    int length = moments.columns();
    int classes = workspace.mostClasses();
    DeviceMatrix work = chunk.take(length + kinds * classes, chunk.count);
    DeviceMatrix next = chunk.take(chunk.count, d + FIELDS);
    double flops = 2.0 * length * (d + 20 * classes) + (kinds > 1 ? SEARCH_FLOPS * classes : 0);
    ofThreads(device, chunk.count, flops)
        .launch(
            MAXIMISE,
            chunk.shape,
            tables.table.pointer(),
            panel.classStarts,
            panel.classes,
            choices,
            flags,
            constant,
            moments.pointer(),
            work.pointer(),
            next.pointer());
    return next;
  }

  /** Writes the rows that have come back, and strikes out the members whose step has failed. */
  private void deliver(BitSet taken, SeriesUpdate update) {
    double[] rows = tables.staging;
    FactorParameters next = update.next();
    for (int member = taken.nextSetBit(0); member >= 0; member = taken.nextSetBit(member + 1)) {
      int at = member * (d + FIELDS);
      int series = tables.series(member);
      if (rows[at + d + VARIANCE] == COLLINEAR) {
        taken.clear(member);
      } else {
        System.arraycopy(rows, at, next.loadings(), series * d, d);
        next.ar()[series] = rows[at + d + AR];
        next.variance()[series] = rows[at + d + VARIANCE];
        update.levels()[series] += rows[at + d + LEVEL];
      }
    }
  }

  @Override
  public void close() {
    arena.close();
  }
}
