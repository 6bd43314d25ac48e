package comove.statespace.internal;

import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The panel passes on the host. Members go through in chunks that fit the cache, each with one
 * matrix product for the dense links and a short loop for the sparse ones.
 */
public final class HostPanel implements ResidentPanel {
  /** The members in a product that sums over them, and so gains from depth. */
  private static final int CHUNK = 32;

  /** The members in a product that keeps them apart; few, to spare the cache. */
  private static final int ROWS = 8;

  /** The split into parts depends on the panel alone, so sums do not depend on the threads. */
  private static final int MOST_PARTS = 16;

  /** Counted in series, since each part has workspaces as long as the sample. */
  private static final int MEMBERS_PER_PART = 256;

  /** With more regressors, a product of twice the size costs more than filtering the series. */
  private static final int MOST_DOUBLED = 8;

  private final SeriesGroup group;
  private final Kernels kernels;
  private final Workers workers;
  private final int d;
  private final int periods;
  private final int row;
  private final double[] transposed;
  private final double[] around;
  private final boolean kept;
  private final List<Part> parts = new ArrayList<>();

  public HostPanel(SeriesGroup group, Kernels kernels, Workers workers) {
    this.group = group;
    this.kernels = kernels;
    this.workers = workers;
    d = group.shape().regressors();
    periods = group.periods();
    row = Kernels.padded(periods);
    transposed = new double[d * row];
    around = new double[periods * FilledCells.width(group)];
    long size = group.size();
    kept = !group.large();
    long count = Math.max(1, Math.min(MOST_PARTS, size / MEMBERS_PER_PART));
    for (long part = 0; part < count; part++) {
      parts.add(new Part((int) (size * part / count), (int) (size * (part + 1) / count)));
    }
  }

  @Override
  public void collapse(FactorParameters parameters, double[] blocks, double[] linear) {
    workers.forEach(
        parts.size(),
        () -> Optional.ofNullable(group.mayScatter() ? new ScatteredBlocks(group, kernels) : null),
        (scattered, part) -> parts.get(part).collapse(parameters, scattered.orElse(null), blocks));
    double[] sum = parts.get(0).linear;
    for (Part part : parts.subList(1, parts.size())) {
      kernels.axpy(blocks.length, 1, part.ownBlocks, 0, blocks, 0);
      kernels.axpy(sum.length, 1, part.linear, 0, sum, 0);
    }
    if (parameters.volatility().errors() == null) {
      group.stretches().expand(blocks, group.linkStride());
    }
    int stride = group.regressorStride();
    for (int t = 0; t < periods; t++) {
      for (int a = 0; a < d; a++) {
        linear[t * stride + a] = sum[a * row + t];
      }
    }
  }

  @Override
  public double deviance(FactorParameters parameters, double[] regressors) {
    int stride = group.regressorStride();
    for (int t = 0; t < periods; t++) {
      for (int a = 0; a < d; a++) {
        transposed[a * row + t] = regressors[t * stride + a];
      }
    }
    double sum = 0;
    for (double share : workers.map(parts.size(), part -> parts.get(part).deviance(parameters))) {
      sum += share;
    }
    return sum;
  }

  @Override
  public void crossProducts(FactorParameters parameters, double[] regressors, double[] products) {
    FilledCells.setAround(group, regressors, around);
    Arrays.fill(products, 0);
    workers.forEach(
        parts.size(),
        part ->
            parts.get(part).filled.addProducts(parameters.means(), regressors, around, products));
  }

  @Override
  public boolean sharesValues() {
    return true;
  }

  @Override
  public void reload() {
    parts.forEach(part -> part.filled.forget());
  }

  @Override
  public void close() {}

  /** A range of members, with its workspace and its share of the sums. */
  private final class Part {
    private final int from;
    private final int to;
    private final int kinds = group.shape().blocks();
    private final int linkStride = group.linkStride();

    /** Empty in the first part, which sums straight into the result. */
    private final double[] ownBlocks;

    private final double[] linear = new double[d * row];
    private final double[] cells = new double[CHUNK * row];
    private final double[] centred = new double[periods];
    private final double[] loadings = new double[CHUNK * d];
    private final double[] denseSums = new double[CHUNK * linkStride];
    private final double[] outer = new double[group.shape().packed()];
    private final FilledCells filled;
    private final ErrorLinks links = new ErrorLinks(group, kernels);
    private double[] classSums = new double[0];

    Part(int from, int to) {
      this.from = from;
      this.to = to;
      filled = new FilledCells(group, kernels, from, to, kept);
      ownBlocks = new double[from == 0 ? 0 : group.links() * linkStride];
    }

    void collapse(
        FactorParameters parameters, @Nullable ScatteredBlocks scattered, double[] result) {
      double[] blocks = from == 0 ? result : ownBlocks;
      boolean constant = parameters.volatility().errors() == null;
      if (constant) {
        group.clearStretchesAndSparse(blocks);
      } else {
        Arrays.fill(blocks, 0);
      }
      Arrays.fill(linear, 0);
      if (kept && constant && (kinds == 1 || d <= MOST_DOUBLED)) {
        filled.addLinear(parameters, links, linear);
      } else {
        for (int start = from; start < to; start += CHUNK) {
          addLinear(parameters, start, Math.min(CHUNK, to - start));
        }
      }
      if (constant && scattered != null) {
        scattered.add(parameters, from, to, blocks);
      }
      for (int member = from; member < to; ) {
        member = addBlocks(parameters, member, constant, blocks);
      }
    }

    /** A member's values less its mean, valid until the next call; null if they are latent. */
    private double @Nullable [] values(FactorParameters parameters, int member) {
      SeriesGroup.Member own = group.member(member);
      double[] values = own.values(centred);
      return values == null ? null : parameters.means().centred(own.series(), values, centred);
    }

    private void addLinear(FactorParameters parameters, int start, int count) {
      gatherLoadings(parameters, start, count);
      for (int m = 0; m < count; m++) {
        double[] values = values(parameters, start + m);
        if (values != null) {
          links.of(start + m, parameters).applyPrecision(values, cells, m * row);
        } else {
          Arrays.fill(cells, m * row, (m + 1) * row, 0);
        }
      }
      kernels.multiplyAdd(d, row, count, 1, loadings, 0, 1, d, cells, 0, row, linear, 0, row);
    }

    /**
     * Adds the blocks of a chunk of patterns from a member on, with one row for each stretch in the
     * place of the first dense links, and returns the next member. Unless variances are constant,
     * members share nothing and each period has a row.
     */
    private int addBlocks(
        FactorParameters parameters, int start, boolean constant, double[] blocks) {
      int member = start;
      int count = 0;
      while (member < to && count < CHUNK) {
        if (constant && group.scattered(member)) {
          member++;
          continue;
        }
        LinkPattern pattern = group.pattern(member);
        int length = pattern.gaps().length * linkStride;
        if (classSums.length < length) {
          classSums = new double[length];
        }
        Arrays.fill(classSums, 0, length, 0);
        int end = constant ? Math.min(to, group.patternEnd(member)) : member + 1;
        for (; member < end; member++) {
          addToClasses(parameters, member, pattern.gaps().length);
        }
        if (constant) {
          group.stretches().mask(pattern, cells, count * row);
        } else {
          for (int t = 0; t < periods; t++) {
            cells[count * row + t] = pattern.dense().get(t) ? links.gain(t) : 0;
          }
        }
        System.arraycopy(classSums, 0, denseSums, count * linkStride, linkStride);
        for (int s = 0; s < pattern.sparseLinks().length; s++) {
          kernels.axpy(
              linkStride,
              constant ? 1 : links.gain(group.linkPeriod(pattern.sparseLinks()[s])),
              classSums,
              pattern.sparseClasses()[s] * linkStride,
              blocks,
              pattern.sparseLinks()[s] * linkStride);
        }
        count++;
      }
      if (count == 0) {
        return member;
      }
      kernels.multiplyAdd(
          constant ? group.stretches().count() : periods,
          linkStride,
          count,
          1,
          cells,
          0,
          1,
          row,
          denseSums,
          0,
          linkStride,
          blocks,
          0,
          linkStride);
      return member;
    }

    private void addToClasses(FactorParameters parameters, int member, int classes) {
      group.outer(member, parameters, outer, 0);
      links.of(member, parameters);
      for (int c = 0; c < classes; c++) {
        double weight = links.precision(c);
        for (int kind = 0; kind < kinds; kind++, weight *= links.decay(c)) {
          kernels.axpy(
              outer.length, weight, outer, 0, classSums, c * linkStride + kind * outer.length);
        }
      }
    }

    double deviance(FactorParameters parameters) {
      double sum = 0;
      for (int start = from; start < to; start += ROWS) {
        int count = Math.min(ROWS, to - start);
        gatherLoadings(parameters, start, count);
        for (int m = 0; m < count; m++) {
          double[] values = values(parameters, start + m);
          if (values != null) {
            System.arraycopy(values, 0, cells, m * row, periods);
          }
        }
        kernels.multiplyAdd(
            count, row, d, -1, loadings, 0, d, 1, transposed, 0, row, cells, 0, row);
        for (int m = 0; m < count; m++) {
          sum += links.of(start + m, parameters).logDeterminant();
          if (!group.member(start + m).latent()) {
            sum += links.squares(cells, m * row);
          }
        }
      }
      return sum;
    }

    private void gatherLoadings(FactorParameters parameters, int start, int count) {
      for (int m = 0; m < count; m++) {
        System.arraycopy(
            parameters.loadings(), group.member(start + m).series() * d, loadings, m * d, d);
      }
    }
  }
}
