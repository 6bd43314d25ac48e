package comove.backend.internal.factor;

import comove.backend.internal.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Carries a group's tables of links and regressors to and from the factors' slots. */
final class GroupTerms {
  final SeriesGroup group;
  final ResidentPanel resident;

  /** The weights of the regressor {@code z[t] = Σ w[j] F[t−j]}. */
  final double[] weights;

  /** A table of links: collapsed blocks on the way in, second moments on the way out. */
  final double[] links;

  /** A table of regressors: the linear term on the way in, the mean on the way out. */
  final double[] regressors;

  private final Kernels kernels;
  private final int k;
  private final int spans;
  private final int packed;

  /** For lags l and m of the loadings, the packed entry of each entry of that k × k block. */
  private final int[][] entries;

  /** For lags l ≥ m, each packed entry that the block has, in order, and where the block has it. */
  private final Triangle[] triangles;

  @SuppressWarnings("ArrayRecordComponent") // tables; never compared
  private record Triangle(int[] packed, int[] plain, int[] transposed) {}

  GroupTerms(SeriesGroup group, double[] weights, ResidentPanel resident, Kernels kernels) {
    this.group = group;
    this.weights = weights;
    this.resident = resident;
    this.kernels = kernels;
    k = group.shape().factors();
    spans = group.shape().loadingLags() + 1;
    packed = group.shape().packed();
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

  /** How many periods before t the regressor z[t] reaches. */
  int memory() {
    return weights.length + spans - 2;
  }

  /** Widens each period's reach to the earliest period that a link couples it with. */
  void widen(int[] reach) {
    for (int link = 0; link < group.links(); link++) {
      if (group.used(link)) {
        int t = group.linkPeriod(link);
        int earliest = t - group.linkGap(link) - memory();
        for (int back = 0; back <= memory(); back++) {
          reach[t - back] = Math.max(reach[t - back], t - back - earliest);
          reach[earliest + back] = Math.max(reach[earliest + back], back);
        }
      }
    }
  }

  /** Collapses the panel and adds it to the variables' precision and linear term. */
  void addTo(FactorParameters parameters, Slots slots, double[] precision, double[] linear) {
    resident.collapse(parameters, links, regressors);
    for (int link = 0; link < group.links(); link++) {
      if (group.used(link)) {
        int t = group.linkPeriod(link);
        int u = t - group.linkGap(link);
        int at = link * group.linkStride();
        spread(slots, t, t, 1, at, precision);
        if (u < t) {
          spread(slots, t, u, -1, at + packed, precision);
          spread(slots, u, t, -1, at + packed, precision);
          spread(slots, u, u, 1, at + 2 * packed, precision);
        }
      }
    }
    for (int t = memory(); t < group.periods(); t++) {
      for (int j = 0; j < weights.length; j++) {
        for (int l = 0; l < spans; l++) {
          kernels.axpy(
              k,
              weights[j],
              regressors,
              t * group.regressorStride() + l * k,
              linear,
              (t - j - l) * k);
        }
      }
    }
  }

  /** Adds {@code sign z[t]' M z[u]} for the packed M, leaving out blocks above the diagonal. */
  private void spread(Slots slots, int t, int u, double sign, int at, double[] precision) {
    for (int i = 0; i < weights.length; i++) {
      for (int j = 0; j < weights.length; j++) {
        double scale = sign * weights[i] * weights[j];
        for (int pair = 0; pair < entries.length; pair++) {
          int later = t - i - pair / spans;
          int earlier = u - j - pair % spans;
          if (later >= earlier) {
            int[] entry = entries[pair];
            int block = slots.block(later, later - earlier);
            for (int e = 0; e < entry.length; e++) {
              precision[block + e] += scale * links[at + entry[e]];
            }
          }
        }
      }
    }
  }

  /** Overwrites a table of regressors with those of a path of the factors. */
  void regressorsOf(double[] path, double[] table) {
    Arrays.fill(table, 0);
    for (int t = memory(); t < group.periods(); t++) {
      for (int j = 0; j < weights.length; j++) {
        for (int l = 0; l < spans; l++) {
          kernels.axpy(
              k, weights[j], path, (t - j - l) * k, table, t * group.regressorStride() + l * k);
        }
      }
    }
  }

  /** Overwrites the table of links with the regressors' share of {@link SeriesMoments}. */
  void gatherLinkMoments(Slots slots, double[] second) {
    Arrays.fill(links, 0);
    for (int link = 0; link < group.links(); link++) {
      if (group.used(link)) {
        int t = group.linkPeriod(link);
        int u = t - group.linkGap(link);
        int at = link * group.linkStride();
        gatherOwn(slots, t, second, at, link);
        if (u < t) {
          gather(slots, t, u, second, at + packed);
          gather(slots, u, t, second, at + packed);
          gatherOwn(slots, u, second, at + 2 * packed, link);
        }
      }
    }
  }

  /** E[z[t] z[t]'], which is a copy if the dense link of t came before this link. */
  private void gatherOwn(Slots slots, int t, double[] second, int at, int link) {
    if (t < link && group.used(t)) {
      System.arraycopy(links, t * group.linkStride(), links, at, packed);
    } else {
      gather(slots, t, t, second, at);
    }
  }

  /** Adds the lower triangle of E[z[t] z[u]'] to the packed matrix at {@code at}. */
  private void gather(Slots slots, int t, int u, double[] second, int at) {
    for (int i = 0; i < weights.length; i++) {
      for (int j = 0; j < weights.length; j++) {
        for (int l = 0; l < spans; l++) {
          for (int m = 0; m <= l; m++) {
            gatherBlock(slots, t - i - l, u - j - m, l, m, weights[i] * weights[j], second, at);
          }
        }
      }
    }
  }

  private void gatherBlock(
      Slots slots, int t, int u, int l, int m, double scale, double[] second, int at) {
    int block = slots.block(Math.max(t, u), Math.abs(t - u));
    Triangle triangle = triangles[l * spans + m];
    int[] to = triangle.packed;
    int[] from = t >= u ? triangle.plain : triangle.transposed;
    for (int e = 0; e < to.length; e++) {
      links[at + to[e]] += scale * second[block + from[e]];
    }
  }
}
