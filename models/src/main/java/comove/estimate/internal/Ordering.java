package comove.estimate.internal;

import comove.model.Specification;
import comove.model.internal.Factors;
import comove.model.internal.restriction.Restriction;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A recursive order of the factors, slowest first.
 *
 * <p>The response to an observed factor's shock is the same in every basis of the latent factors
 * that adds to each only factors that are not later than it, or latent ones next to it. So a latent
 * factor must be pinned against what comes after it, and is free against what comes before.
 */
record Ordering(List<Integer> factors, int latent) {
  /** The order that was asked for, or else the latent factors and then the observed ones. */
  static Ordering of(Specification specification, List<String> names) {
    int latent = specification.factors();
    List<Integer> own = IntStream.range(0, names.size()).boxed().toList();
    return new Ordering(
        specification.ordering().isEmpty()
            ? own
            : Factors.ordered(
                specification.ordering(),
                names,
                own.subList(0, latent),
                names::contains,
                name -> Restriction.factor(names, name)),
        latent);
  }

  /** What slow series do not load on: all from the first observed factor after a latent one. */
  List<Integer> fast() {
    return factors.stream().dropWhile(a -> a >= latent).dropWhile(a -> a < latent).toList();
  }

  /**
   * Checks that no open change of basis moves the response to an observed factor.
   *
   * @throws InputException if one does
   */
  void requirePinned(Freedom freedom, List<String> names) {
    for (int a = 0; a < latent; a++) {
      for (int b : factors.stream().skip(factors.indexOf(a)).dropWhile(c -> c < latent).toList()) {
        if (freedom.open(a, b)) {
          throw InputException.of(
              "nothing tells %s from %s, which is ordered after it; give %s, or order %s first",
              names.get(a),
              names.get(b),
              fast().contains(a)
                  ? Setting.ANCHORS
                  : Message.of("%s series or %s", Setting.SLOW, Setting.ANCHORS),
              names.get(b));
        }
      }
    }
  }

  /** The default order, with the observed factors that the latent ones can absorb moved first. */
  Ordering pinned(Freedom freedom) {
    int end =
        IntStream.range(latent, factors.size())
                .filter(b -> IntStream.range(0, latent).anyMatch(a -> freedom.open(a, b)))
                .max()
                .orElse(latent - 1)
            + 1;
    List<Integer> moved = new ArrayList<>(factors.subList(latent, end));
    moved.addAll(factors.subList(0, latent));
    moved.addAll(factors.subList(end, factors.size()));
    return new Ordering(List.copyOf(moved), latent);
  }
}
