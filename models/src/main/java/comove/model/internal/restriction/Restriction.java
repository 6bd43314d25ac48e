package comove.model.internal.restriction;

import comove.model.internal.algebra.Subspace;
import comove.panel.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A linear restriction as the user writes it, {@code Σ terms = value}; docs/restrictions.md has the
 * syntax. Loadings and the transition share one layout: by row, then lag, then factor.
 */
public record Restriction(String text, boolean onLoadings, List<Term> terms, double value) {
  private static final String EVERY = "*";
  private static final String NAME = "\\s*(\"[^\"]+\"|[^\\s,()\"][^,()\"]*?)\\s*";
  private static final Pattern TERM =
      Pattern.compile(
          "\\s*(?<equals>=)?\\s*(?<sign>[+-])?\\s*"
              + "(?<number>(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?)?"
              + "(?:\\s*\\*?\\s*(?<kind>loading|transition)\\s*\\("
              + (NAME + "," + NAME)
              + "(?:,\\s*(?<lag>\\d{1,6}|\\*)\\s*)?\\))?\\s*");
  private static final int ROW_GROUP = 5;

  /** A multiple of one coefficient. */
  public record Term(double weight, String row, String factor, String lag) {}

  /**
   * The matrix that a restriction is applied to.
   *
   * @param rows those that {@code *} stands for
   */
  public record Target(
      List<Integer> rows, ToIntFunction<String> rowOf, List<String> factors, int lags) {}

  /**
   * Reads one.
   *
   * @throws InputException if it is not a linear equation in loadings or in the transition
   */
  public static Restriction parse(String text) {
    List<Term> terms = new ArrayList<>();
    List<String> kinds = new ArrayList<>();
    double value = 0;
    int equalsSigns = 0;
    Matcher match = TERM.matcher(text);
    for (int at = 0; at < text.length(); at = match.end()) {
      boolean found =
          match.region(at, text.length()).lookingAt()
              && (match.group("number") != null || match.group("kind") != null);
      boolean equals = found && match.group("equals") != null;
      if (!found || (at == 0 ? equals : !equals && match.group("sign") == null)) {
        throw fault(
            text,
            "cannot be read from \"%s\"; write it like loading(GDP,F1) = 2*loading(IP,F1)"
                .formatted(text.substring(at).strip()));
      }
      equalsSigns += equals ? 1 : 0;
      double weight = match.group("number") == null ? 1 : Double.parseDouble(match.group("number"));
      if (!Double.isFinite(weight)) {
        throw fault(text, "has a number that is too large");
      }
      weight *= "-".equals(match.group("sign")) == (equalsSigns == 0) ? -1 : 1;
      if (match.group("kind") == null) {
        value -= weight;
      } else {
        kinds.add(match.group("kind"));
        terms.add(term(text, match, weight));
      }
    }
    if (equalsSigns != 1) {
      throw fault(text, "needs exactly one =");
    }
    if (kinds.stream().distinct().count() != 1) {
      throw fault(text, "must be on loadings or on the transition, and not on both");
    }
    return new Restriction(text, kinds.contains("loading"), List.copyOf(terms), value);
  }

  private static Term term(String text, Matcher match, double weight) {
    String lag = match.group("lag");
    if (lag == null && match.group("kind").equals("transition")) {
      throw fault(text, "needs a lag, or * for all, as in transition(F1,F2,1)");
    }
    return new Term(
        weight,
        match.group(ROW_GROUP).replace("\"", ""),
        match.group(ROW_GROUP + 1).replace("\"", ""),
        lag == null ? "0" : lag);
  }

  private static InputException fault(String text, String what) {
    return new InputException("the restriction \"" + text + "\" " + what);
  }

  /**
   * The number of a factor.
   *
   * @throws InputException if there is none of that name
   */
  public static int factor(List<String> factors, String name) {
    if (factors.contains(name)) {
      return factors.indexOf(name);
    }
    return IntStream.range(0, factors.size())
        .filter(a -> factors.get(a).equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "there is no factor " + name + "; they are " + String.join(", ", factors)));
  }

  /** One equation for each value of the wildcards; those in the same place run together. */
  public List<Subspace.Equation> expand(Target target) {
    boolean rows = terms.stream().anyMatch(term -> term.row.equals(EVERY));
    boolean factors = terms.stream().anyMatch(term -> term.factor.equals(EVERY));
    boolean lags = terms.stream().anyMatch(term -> term.lag.equals(EVERY));
    List<Subspace.Equation> equations = new ArrayList<>();
    for (int row : rows ? target.rows : List.of(0)) {
      for (int lag = 0; lag < (lags ? target.lags : 1); lag++) {
        for (int factor = 0; factor < (factors ? target.factors.size() : 1); factor++) {
          TreeMap<Integer, Double> weights = new TreeMap<>();
          for (Term term : terms) {
            weights.merge(place(term, target, row, lag, factor), term.weight, Double::sum);
          }
          weights.values().removeIf(weight -> weight == 0);
          equations.add(new Subspace.Equation(weights, value, text));
        }
      }
    }
    return equations;
  }

  private int place(Term term, Target target, int anyRow, int anyLag, int anyFactor) {
    int first = onLoadings ? 0 : 1;
    int lag = term.lag.equals(EVERY) ? anyLag : Integer.parseInt(term.lag) - first;
    if (lag < 0 || lag >= target.lags) {
      throw fault(
          text,
          "names lag %s, but the model's run from %d to %d"
              .formatted(term.lag, first, first + target.lags - 1));
    }
    int row = term.row.equals(EVERY) ? anyRow : target.rowOf.applyAsInt(term.row);
    int factor = term.factor.equals(EVERY) ? anyFactor : factor(target.factors, term.factor);
    return (row * target.lags + lag) * target.factors.size() + factor;
  }
}
