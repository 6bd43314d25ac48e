package comove.model.internal;

import comove.model.Specification;
import comove.panel.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * The estimated factors and what they mean.
 *
 * @param path by period of the panel and factor; shared and never modified
 * @param ordering the factors in the order that the normalisation implies for a recursive
 *     identification, slowest first
 * @param normalisation the rule that pins down the latent factors, in a sentence
 */
@SuppressWarnings("ArrayRecordComponent") // a shared read-only array; never compared
public record Factors(
    List<String> names, double[][] path, List<Integer> ordering, String normalisation) {
  /**
   * The factors in the recursive order that a user wrote, for a fit or for a shock.
   *
   * @param latent what the word {@link Specification#LATENT} stands for, unless it is {@code taken}
   * @param factor the factor of any other name
   * @throws InputException unless that names each factor once
   */
  public static List<Integer> ordered(
      List<String> written,
      List<String> names,
      List<Integer> latent,
      Predicate<String> taken,
      ToIntFunction<String> factor) {
    List<Integer> factors = new ArrayList<>();
    for (String name : written) {
      boolean all = name.equalsIgnoreCase(Specification.LATENT) && !taken.test(name);
      factors.addAll(all ? latent : List.of(factor.applyAsInt(name)));
    }
    if (factors.size() != names.size() || Set.copyOf(factors).size() != names.size()) {
      throw new InputException(
          "the ordering must name each of %s once; \"%s\" stands for all latent factors"
              .formatted(String.join(", ", names), Specification.LATENT));
    }
    return List.copyOf(factors);
  }
}
