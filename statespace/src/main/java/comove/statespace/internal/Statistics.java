package comove.statespace.internal;

import static comove.statespace.internal.SeriesMoments.ACROSS;
import static comove.statespace.internal.SeriesMoments.BEFORE;
import static comove.statespace.internal.SeriesMoments.NOW;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Numbers EM's sufficient statistics, each a sum of products of two variables: the VAR's windows
 * and its first state, packed; the packed blocks of each group's stretches and sparse links; and
 * the last rows of the latent series' {@link SeriesMoments}.
 *
 * <p>At constant variances, the quadratic part of minus twice the log-density is the sum of each
 * statistic times a <em>coefficient</em> that depends on the parameters alone. So one list of
 * products gives the precision from the coefficients, and the statistics from the second moments.
 */
final class Statistics {
  /** Takes one term of a statistic: a weight times the product of a slot's two variables. */
  interface Terms {
    void add(int statistic, double weight, int slot);
  }

  private final Layout layout;
  private final int k;
  private final int d;
  private final int kinds;
  private final int packed;
  private final int window;
  private final int state;

  /** The first statistic of each group. */
  private final int[] groups;

  /** The first statistic of each latent series, by its number in the panel. */
  private final Map<Integer, Integer> latent = new HashMap<>();

  private final int count;

  Statistics(Layout layout) {
    this.layout = layout;
    k = layout.shape.factors();
    d = layout.shape.regressors();
    kinds = layout.shape.blocks();
    packed = layout.shape.packed();
    state = k * layout.shape.lags();
    window = k + state;
    int next = triangle(window) + triangle(state);
    groups = new int[layout.groups.size()];
    for (int g = 0; g < groups.length; g++) {
      SeriesGroup group = layout.groups.get(g).group;
      groups[g] = next;
      next += rows(group) * kinds * packed;
    }
    for (int series : layout.latent.keySet()) {
      latent.put(series, next);
      next += latentClasses() * kinds * (d + 1);
    }
    count = next;
  }

  int count() {
    return count;
  }

  private int first(int latentSeries) {
    return Objects.requireNonNull(latent.get(latentSeries));
  }

  private static int triangle(int n) {
    return n * (n + 1) / 2;
  }

  /** One for each stretch, and then one for each sparse link. */
  private static int rows(SeriesGroup group) {
    return group.stretches().count() + group.links() - group.periods();
  }

  /** The first link of a row. */
  private static int link(SeriesGroup group, int row) {
    int stretches = group.stretches().count();
    return row < stretches ? group.stretches().start(row) : group.periods() + row - stretches;
  }

  /** The dense links and, with AR(1) errors, the first value. */
  private int latentClasses() {
    return layout.shape.autoregressive() ? 2 : 1;
  }

  /** Lists every term of every statistic, each kind in time order. */
  void list(Terms terms) {
    int lags = layout.shape.lags();
    for (int t = lags; t < layout.periods; t++) {
      listProducts(terms, 0, window, 1, t, t);
    }
    listProducts(terms, triangle(window), state, 1, lags - 1, lags - 1);
    for (int g = 0; g < groups.length; g++) {
      listLinks(terms, layout.groups.get(g), groups[g]);
    }
    layout.latent.values().forEach(series -> listLatent(terms, series));
  }

  private void listLinks(Terms terms, GroupTerms own, int first) {
    SeriesGroup group = own.group;
    for (int row = 0; row < rows(group); row++) {
      int at = first + row * kinds * packed;
      for (int link = link(group, row); link < link(group, row + 1) && group.used(link); link++) {
        int t = group.linkPeriod(link);
        int u = t - group.linkGap(link);
        listRegressors(terms, at + NOW * packed, own.windows, t, t);
        if (u < t) {
          listRegressors(terms, at + ACROSS * packed, own.windows, t, u);
          listRegressors(terms, at + ACROSS * packed, own.windows, u, t);
          listRegressors(terms, at + BEFORE * packed, own.windows, u, u);
        }
      }
    }
  }

  /** The lower triangle of {@code z[t] z[u]'}. */
  private void listRegressors(Terms terms, int first, Windows windows, int t, int u) {
    double[] left = windows.at(t);
    double[] right = windows.at(u);
    for (int i = 0; i < left.length; i++) {
      for (int j = 0; j < right.length; j++) {
        listProducts(terms, first, d, left[i] * right[j], t - i, u - j);
      }
    }
  }

  /** The lower triangle of {@code v[t] v[u]'}, for {@code v[t] = (f[t], f[t−1], …)} of length n. */
  private void listProducts(Terms terms, int first, int n, double weight, int t, int u) {
    for (int a = 0, statistic = first; a < n; a++) {
      for (int b = 0; b <= a; b++) {
        int slot = layout.slots.of((t - a / k) * k + a % k, (u - b / k) * k + b % k);
        terms.add(statistic++, weight, slot);
      }
    }
  }

  private void listLatent(Terms terms, LatentSeries series) {
    int first = first(series.series);
    series.forEachShare(
        (withFactors, square, gapClass, kind) -> {
          int at = first + (gapClass * kinds + kind) * (d + 1);
          for (int a = 0; a <= d; a++) {
            terms.add(at + a, 1, a < d ? withFactors + a : square);
          }
        });
  }

  /** Overwrites the coefficients, for a density whose groups are collapsed at these parameters. */
  void setCoefficients(Density density, FactorParameters parameters, double[] out) {
    Dynamics dynamics = parameters.dynamics();
    int at = pack(density.prior.gram(dynamics), window, out, 0);
    at = pack(dynamics.initial().precision(), state, out, at);
    for (GroupTerms own : density.layout.groups) {
      for (int row = 0; row < rows(own.group); row++) {
        int from = link(own.group, row) * own.group.linkStride();
        for (int kind = 0; kind < kinds; kind++) {
          for (int a = 0; a < d; a++) {
            for (int b = 0; b <= a; b++) {
              out[at++] = (kind == ACROSS ? -1 : 1) * (b < a ? 2 : 1) * own.links[from++];
            }
          }
        }
      }
    }
    latent.forEach((series, first) -> setLatent(parameters, series, out, first));
  }

  /** A link's square is {@code π (NOW − ρ ACROSS + ρ² BEFORE)} in the error {@code x − λ'z}. */
  private void setLatent(FactorParameters parameters, int series, double[] out, int first) {
    double ar = parameters.ar()[series];
    for (int c = 0, at = first; c < latentClasses(); c++) {
      int gap = latentClasses() - 1 - c;
      double weight = 1 / (parameters.variance()[series] * Gaps.spread(ar, gap));
      for (int kind = 0; kind < kinds; kind++, weight *= -Gaps.decay(ar, gap)) {
        for (int a = 0; a < d; a++) {
          out[at++] = -2 * weight * parameters.loadings()[series * d + a];
        }
        out[at++] = weight;
      }
    }
  }

  /** Writes the coefficients of a symmetric matrix's quadratic form, and returns their end. */
  private static int pack(double[] matrix, int n, double[] out, int first) {
    int at = first;
    for (int a = 0; a < n; a++) {
      for (int b = 0; b <= a; b++) {
        out[at++] = (b < a ? 2 : 1) * matrix[a * n + b];
      }
    }
    return at;
  }

  private static double[] unpack(double[] statistics, int first, int n) {
    double[] matrix = new double[n * n];
    for (int a = 0, at = first; a < n; a++) {
      for (int b = 0; b <= a; b++, at++) {
        matrix[a * n + b] = statistics[at];
        matrix[b * n + a] = statistics[at];
      }
    }
    return matrix;
  }

  VarMoments varMoments(double[] statistics) {
    return new VarMoments(
        layout.periods - layout.shape.lags(),
        unpack(statistics, 0, window),
        unpack(statistics, triangle(window), state));
  }

  /** Fills the table of links of group g as {@link GroupTerms#gatherLinkMoments} does. */
  void setLinkMoments(double[] statistics, int g, GroupTerms own) {
    int length = kinds * packed;
    for (int row = 0; row < rows(own.group); row++) {
      int to = row < own.group.stretches().count() ? row : link(own.group, row);
      System.arraycopy(
          statistics, groups[g] + row * length, own.links, to * own.group.linkStride(), length);
    }
  }

  /** Does what {@link LatentSeries#addMoments} does. */
  void addLatentMoments(double[] statistics, SeriesMoments moments) {
    int from = first(moments.series());
    for (int c = 0; c < moments.classes(); c++) {
      for (int kind = 0; kind < kinds; kind++) {
        for (int a = 0; a <= d; a++) {
          moments.sums()[moments.at(c, kind) + packed + a] += statistics[from++];
        }
      }
    }
  }
}
