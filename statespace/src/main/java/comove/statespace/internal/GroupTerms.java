package comove.statespace.internal;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Carries a group's tables of links and regressors to and from the factors' slots. */
final class GroupTerms {
  final SeriesGroup group;
  final ResidentPanel resident;

  /** The weights of the regressor {@code z[t] = Σ w[j] F[t−j]}. */
  final Windows windows;

  /** A table of links: collapsed blocks on the way in, second moments on the way out. */
  final double[] links;

  /** A table of regressors: the linear term on the way in, the mean on the way out. */
  final double[] regressors;

  private final Kernels kernels;
  private final int k;
  private final int spans;
  private final int packed;

  /** One k × k block. */
  private final double[] block;

  /** For lags l and m of the loadings, the packed entry of each entry of that k × k block. */
  private final int[][] entries;

  /** For lags l ≥ m, each packed entry that the block has, in order, and where the block has it. */
  private final Triangle[] triangles;

  @SuppressWarnings("ArrayRecordComponent") // tables; never compared
  private record Triangle(int[] packed, int[] plain, int[] transposed) {}

  GroupTerms(SeriesGroup group, Windows windows, ResidentPanel resident, Kernels kernels) {
    this.group = group;
    this.windows = windows;
    this.resident = resident;
    this.kernels = kernels;
    k = group.shape().factors();
    spans = group.shape().loadingLags() + 1;
    packed = group.shape().packed();
    block = new double[k * k];
    links = new double[group.links() * group.linkStride()];
    regressors = new double[group.periods() * group.regressorStride()];
    entries = new int[spans * spans][k * k];
    for (int a = 0; a < k * spans; a++) {
      for (int b = 0; b < k * spans; b++) {
        int high = Math.max(a, b);
        entries[a / k * spans + b / k][a % k * k + b % k] = high * (high + 1) / 2 + Math.min(a, b);
      }
    }
    triangles = new Triangle[entries.length];
    Arrays.setAll(triangles, this::triangle);
  }

  private Triangle triangle(int pair) {
    boolean diagonal = pair / spans == pair % spans;
    int[] plain = IntStream.range(0, k * k).filter(e -> !diagonal || e % k <= e / k).toArray();
    return new Triangle(
        Arrays.stream(plain).map(e -> entries[pair][e]).toArray(),
        plain,
        Arrays.stream(plain).map(e -> e % k * k + e / k).toArray());
  }

  /** The earliest period that the regressor z[t] reaches. */
  private int earliest(int t) {
    return windows.start(t) - spans + 1;
  }

  /** Widens each period's reach to the earliest period that a link couples it with. */
  void widen(int[] reach) {
    for (int link = 0; link < group.links(); link++) {
      if (group.used(link)) {
        int t = group.linkPeriod(link);
        int u = t - group.linkGap(link);
        int earliest = Math.min(earliest(t), earliest(u));
        for (int end : new int[] {t, u}) {
          for (int s = earliest(end); s <= end; s++) {
            reach[s] = Math.max(reach[s], s - earliest);
          }
        }
      }
    }
  }

  /** Collapses the panel and adds it to the variables' precision and linear term. */
  void addTo(FactorParameters parameters, Slots slots, double[] precision, double[] linear) {
    collapse(parameters, linear);
    forEachRun(
        windows.fixed() && parameters.volatility().errors() == null,
        (link, count, row) -> {
          int t = group.linkPeriod(link);
          int u = t - group.linkGap(link);
          int at = link * group.linkStride();
          spread(slots, t, t, count, 1, at, precision);
          if (u < t) {
            spread(slots, t, u, count, -1, at + packed, precision);
            spread(slots, u, t, count, -1, at + packed, precision);
            spread(slots, u, u, count, 1, at + 2 * packed, precision);
          }
        });
  }

  /** Collapses the panel into the table of links, and adds it to the variables' linear term. */
  void collapse(FactorParameters parameters, double[] linear) {
    resident.collapse(parameters, links, regressors);
    for (int t = 0; t < group.periods(); t++) {
      double[] weights = windows.at(t);
      for (int j = 0; j < weights.length && earliest(t) >= 0; j++) {
        for (int l = 0; l < spans; l++) {
          add(weights[j], regressors, t * group.regressorStride() + l * k, linear, (t - j - l) * k);
        }
      }
    }
  }

  /** Adds a multiple of one period's factors, which are too few for a kernel. */
  private void add(double weight, double[] from, int fromAt, double[] to, int toAt) {
    for (int a = 0; a < k; a++) {
      to[toAt + a] += weight * from[fromAt + a];
    }
  }

  /** The logarithm of the determinant of the covariance of all members' errors. */
  double logDeterminant(FactorParameters parameters) {
    ErrorLinks errors = new ErrorLinks(group, kernels);
    double sum = 0;
    for (int member = 0; member < group.size(); member++) {
      sum += errors.of(member, parameters).logDeterminant();
    }
    return sum;
  }

  /** Takes {@code count} links from one on, which have the same members. */
  private interface RunAction {
    /** The row is the number of the stretch, or of the sparse link. */
    void accept(int link, int count, int row);
  }

  /**
   * Visits each stretch that is used, and each sparse link.
   *
   * @param alike whether the links of a stretch can be taken together
   */
  private void forEachRun(boolean alike, RunAction action) {
    for (int stretch = 0; stretch < group.stretches().count(); stretch++) {
      int first = group.stretches().start(stretch);
      int end = group.stretches().start(stretch + 1);
      int count = alike ? end - first : 1;
      for (int link = first; link < end && group.used(first); link += count) {
        action.accept(link, count, stretch);
      }
    }
    for (int link = group.periods(); link < group.links(); link++) {
      action.accept(link, 1, link);
    }
  }

  /**
   * Adds {@code sign z[t+c]' M z[u+c]} for the packed M and each c below {@code count}, leaving out
   * blocks above the diagonal.
   */
  private void spread(
      Slots slots, int t, int u, int count, double sign, int at, double[] precision) {
    double[] left = windows.at(t);
    double[] right = windows.at(u);
    for (int pair = 0; pair < entries.length; pair++) {
      int[] entry = entries[pair];
      for (int e = 0; e < entry.length; e++) {
        block[e] = links[at + entry[e]];
      }
      for (int i = 0; i < left.length; i++) {
        for (int j = 0; j < right.length; j++) {
          double scale = sign * left[i] * right[j];
          int later = t - i - pair / spans;
          int lag = later - (u - j - pair % spans);
          for (int c = 0; c < count && lag >= 0; c++) {
            kernels.axpy(block.length, scale, block, 0, precision, slots.block(later + c, lag));
          }
        }
      }
    }
  }

  /** Overwrites a table of regressors with those of a path of the factors. */
  void regressorsOf(double[] path, double[] table) {
    Arrays.fill(table, 0);
    for (int t = 0; t < group.periods(); t++) {
      double[] weights = windows.at(t);
      for (int j = 0; j < weights.length && earliest(t) >= 0; j++) {
        for (int l = 0; l < spans; l++) {
          add(weights[j], path, (t - j - l) * k, table, t * group.regressorStride() + l * k);
        }
      }
    }
  }

  /**
   * Puts the regressors' share of {@link SeriesMoments} in the table of links: that of each sparse
   * link in its row, and the sum over each stretch in the row of the stretch's number.
   */
  void gatherLinkMoments(Slots slots, double[] second) {
    group.clearStretchesAndSparse(links);
    forEachRun(
        windows.fixed(),
        (link, count, row) -> {
          int t = group.linkPeriod(link);
          int u = t - group.linkGap(link);
          int at = row * group.linkStride();
          gather(slots, t, t, count, second, at);
          if (u < t) {
            gather(slots, t, u, count, second, at + packed);
            gather(slots, u, t, count, second, at + packed);
            gather(slots, u, u, count, second, at + 2 * packed);
          }
        });
  }

  /** Adds the lower triangle of E[z[t+c] z[u+c]'], for each c below count, to a packed matrix. */
  private void gather(Slots slots, int t, int u, int count, double[] second, int at) {
    double[] left = windows.at(t);
    double[] right = windows.at(u);
    for (int l = 0; l < spans; l++) {
      for (int m = 0; m <= l; m++) {
        Triangle triangle = triangles[l * spans + m];
        for (int i = 0; i < left.length; i++) {
          for (int j = 0; j < right.length; j++) {
            sumBlocks(slots, t - i - l, u - j - m, count, second);
            int[] from = t - i - l >= u - j - m ? triangle.plain : triangle.transposed;
            double scale = left[i] * right[j];
            for (int e = 0; e < from.length; e++) {
              links[at + triangle.packed[e]] += scale * block[from[e]];
            }
          }
        }
      }
    }
  }

  private void sumBlocks(Slots slots, int t, int u, int count, double[] second) {
    int later = Math.max(t, u);
    int lag = Math.abs(t - u);
    System.arraycopy(second, slots.block(later, lag), block, 0, block.length);
    for (int c = 1; c < count; c++) {
      kernels.axpy(block.length, 1, second, slots.block(later + c, lag), block, 0);
    }
  }
}
