package comove.statespace.internal;

import static comove.backend.Scope.Op.PLAIN;
import static comove.backend.Scope.Op.TRANSPOSED;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.Scope;
import comove.backend.internal.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The terms of the series whose errors have a full covariance Σ in each period.
 *
 * <p>In a period a member is <em>present</em> if it is observed, or <em>hidden</em> in a latent
 * span, which counts as present too. The period adds {@code e[p]' Σ[p,p]⁻¹ e[p]} to the exponent,
 * over the members p that are present: a quadratic <em>form</em> in the regressors, the hidden
 * values and a constant 1. Periods with the same members share the factor of {@code Σ[p,p]}.
 */
final class CorrelatedErrors {
  /** A series with either its values by period of the path, or its latent span. */
  @SuppressWarnings("ArrayRecordComponent") // the one copy of the data; never compared
  record Member(int series, double[] values, @Nullable LatentSpan span) {}

  private final Backend backend;
  private final List<Member> members;
  private final int k;
  private final int d;

  /** The periods in which each set of members is present. */
  private final Map<BitSet, List<Integer>> patterns = new LinkedHashMap<>();

  private final BitSet[] present;

  /** For each period, the variables of its form: d regressors and then the hidden values. */
  private final int[][] variables;

  private final int[] firstSlot;

  // The last pass's: each period's form, and for a pattern that was asked about, Σ[p,p]⁻¹ Σ[p,·].
  private final double[][] forms;
  private final Map<BitSet, double[]> regressions = new HashMap<>();
  private double logDeterminant;

  CorrelatedErrors(Backend backend, FactorShape shape, int periods, List<Member> members) {
    this.backend = backend;
    this.members = members;
    k = shape.factors();
    d = shape.regressors();
    present = new BitSet[periods];
    variables = new int[periods][];
    firstSlot = new int[periods];
    forms = new double[periods][];
    for (int t = 0; t < periods; t++) {
      describe(t);
    }
  }

  private void describe(int t) {
    present[t] = new BitSet();
    int[] own = new int[d + members.size()];
    int count = d;
    for (int a = 0; a < d; a++) {
      own[a] = (t - a / k) * k + a % k;
    }
    for (int m = 0; m < members.size(); m++) {
      LatentSpan span = members.get(m).span;
      present[t].set(m, span == null ? !Double.isNaN(members.get(m).values[t]) : span.covers(t));
      if (span != null && span.covers(t)) {
        own[count++] = span.variable(t);
      }
    }
    variables[t] = Arrays.copyOf(own, present[t].isEmpty() ? 0 : count);
    if (!present[t].isEmpty()) {
      patterns.computeIfAbsent(present[t], unused -> new ArrayList<>()).add(t);
    }
  }

  /** Widens each period's reach to the loadings' lags. */
  void widen(int[] reach) {
    Arrays.setAll(reach, t -> Math.max(reach[t], Math.min(t, d / k - 1)));
  }

  /** A hidden value has a slot with each variable of its form up to itself. */
  int slotCount() {
    return Arrays.stream(variables)
        .filter(own -> own.length > 0)
        .mapToInt(own -> (own.length * (own.length + 1) - d * (d + 1)) / 2)
        .reduce(0, Math::addExact);
  }

  /** Takes the slots from {@code from} on. */
  void claim(Slots slots, int from) {
    for (int t = 0, slot = from; t < variables.length; t++) {
      firstSlot[t] = slot;
      for (int a = d; a < variables[t].length; a++) {
        for (int b = 0; b <= a; b++) {
          slots.pair(slot++, variables[t][a], variables[t][b]);
        }
      }
    }
  }

  void addTo(FactorParameters parameters, Slots slots, double[] precision, double[] linear) {
    for (Member member : members) {
      if (parameters.ar()[member.series] != 0
          || parameters.volatility().scales(member.series) != null) {
        throw new IllegalArgumentException(
            "correlated errors can have neither an AR coefficient nor a changing variance");
      }
    }
    regressions.clear();
    logDeterminant = 0;
    patterns.forEach(
        (pattern, periods) -> {
          Workers.checkInterrupt();
          setForms(parameters, chosen(pattern), periods);
          periods.forEach(t -> addForm(t, slots, precision, linear));
        });
  }

  private List<Member> chosen(BitSet pattern) {
    return pattern.stream().mapToObj(members::get).toList();
  }

  private void setForms(FactorParameters parameters, List<Member> seen, List<Integer> periods) {
    // e[p] = [−Λ | hidden members | known values] (F, hidden values, 1), with one column of known
    // values for each period.
    int n = seen.size();
    int shared = variables[periods.get(0)].length;
    int width = shared + periods.size();
    double[] design = new double[n * width];
    for (int j = 0, hidden = d; j < n; j++) {
      Member member = seen.get(j);
      for (int a = 0; a < d; a++) {
        design[j * width + a] = -parameters.loadings()[member.series * d + a];
      }
      if (member.span != null) {
        design[j * width + hidden++] = 1;
        continue;
      }
      for (int g = 0; g < periods.size(); g++) {
        int t = periods.get(g);
        design[j * width + shared + g] = member.values[t] - parameters.means().at(member.series, t);
      }
    }
    double[] whitened;
    double[] products;
    try (Scope scope = backend.open()) {
      Matrix factor = covariance(scope, parameters, seen, seen);
      scope.cholesky(factor);
      Matrix columns = scope.upload(design, n, width);
      scope.solve(PLAIN, factor, columns);
      Matrix gram = scope.allocate(width, shared);
      scope.gemm(1, TRANSPOSED, columns, PLAIN, columns.block(0, 0, n, shared), 0, gram);
      Matrix pivots = scope.allocate(1, n);
      scope.diagonal(factor, pivots);
      whitened = scope.download(columns);
      products = scope.download(gram);
      logDeterminant +=
          2 * Arrays.stream(scope.download(pivots)).map(Math::log).sum() * periods.size();
    }
    int size = shared + 1;
    for (int g = 0; g < periods.size(); g++) {
      double[] form = new double[size * size];
      for (int a = 0; a < shared; a++) {
        System.arraycopy(products, a * shared, form, a * size, shared);
        form[a * size + shared] = products[(shared + g) * shared + a];
        form[shared * size + a] = form[a * size + shared];
      }
      for (int at = shared + g; at < whitened.length; at += width) {
        form[form.length - 1] += whitened[at] * whitened[at];
      }
      forms[periods.get(g)] = form;
    }
  }

  private void addForm(int t, Slots slots, double[] precision, double[] linear) {
    int size = variables[t].length + 1;
    for (int a = 0, slot = firstSlot[t]; a < size - 1; a++) {
      linear[variables[t][a]] -= forms[t][a * size + size - 1];
      for (int b = a / k * k; b < d; b++) {
        precision[slots.block(t - a / k, b / k - a / k) + a % k * k + b % k] +=
            forms[t][a * size + b];
      }
      for (int b = 0; a >= d && b <= a; b++) {
        precision[slot++] += forms[t][a * size + b];
      }
    }
  }

  /** Minus twice the errors' log-density at given variables, without the 2π terms. */
  double deviance(double[] values) {
    double sum = logDeterminant;
    for (int t = 0; t < forms.length; t++) {
      int n = variables[t].length;
      for (int a = 0; n > 0 && a <= n; a++) {
        double row = forms[t][a * (n + 1) + n];
        for (int b = 0; b < n; b++) {
          row += forms[t][a * (n + 1) + b] * values[variables[t][b]];
        }
        sum += row * (a < n ? values[variables[t][a]] : 1);
      }
    }
    return sum;
  }

  /**
   * Adds a multiple of a member's latent value, less its mean. An absent error is its regression on
   * those present, plus noise that is independent of everything observed.
   */
  void addValue(Quantity quantity, FactorParameters parameters, int m, int t, double weight) {
    Member own = members.get(m);
    if (present[t].get(m)) {
      addPresent(quantity, parameters, own, t, weight);
      return;
    }
    double[] common = Arrays.copyOfRange(parameters.loadings(), own.series * d, own.series * d + d);
    double variance = covariance(parameters, own, own);
    List<Member> seen = chosen(present[t]);
    double[] slopes = regressions.computeIfAbsent(present[t], unused -> regress(parameters, seen));
    for (int j = 0; j < seen.size(); j++) {
      double slope = slopes[j * members.size() + m];
      addPresent(quantity, parameters, seen.get(j), t, weight * slope);
      variance -= slope * covariance(parameters, seen.get(j), own);
      for (int a = 0; a < d; a++) {
        common[a] -= slope * parameters.loadings()[seen.get(j).series * d + a];
      }
    }
    for (int a = 0; a < d; a++) {
      quantity.add((t - a / k) * k + a % k, weight * common[a]);
    }
    quantity.noiseVariance += weight * weight * variance;
  }

  private static void addPresent(
      Quantity quantity, FactorParameters parameters, Member member, int t, double weight) {
    if (member.span != null) {
      quantity.add(member.span.variable(t), weight);
    } else {
      quantity.constant += weight * (member.values[t] - parameters.means().at(member.series, t));
    }
  }

  private double[] regress(FactorParameters parameters, List<Member> seen) {
    try (Scope scope = backend.open()) {
      Matrix factor = covariance(scope, parameters, seen, seen);
      scope.cholesky(factor);
      Matrix solved = covariance(scope, parameters, seen, members);
      scope.solve(PLAIN, factor, solved);
      scope.solve(TRANSPOSED, factor, solved);
      return scope.download(solved);
    }
  }

  private static Matrix covariance(
      Scope scope, FactorParameters parameters, List<Member> rows, List<Member> columns) {
    int n = columns.size();
    double[] block = new double[rows.size() * n];
    Arrays.setAll(block, at -> covariance(parameters, rows.get(at / n), columns.get(at % n)));
    return scope.upload(block, rows.size(), n);
  }

  private static double covariance(FactorParameters parameters, Member a, Member b) {
    double[] all = Objects.requireNonNull(parameters.errorCovariance(), "the errors' covariance");
    return all[a.series * parameters.ar().length + b.series];
  }
}
