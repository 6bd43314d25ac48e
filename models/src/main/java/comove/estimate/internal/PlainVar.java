package comove.estimate.internal;

import comove.backend.Compute;
import comove.estimate.Pca;
import comove.model.Estimator;
import comove.model.FactorModel;
import comove.model.Specification;
import comove.model.internal.Calendars;
import comove.model.internal.Fit;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Setting;
import comove.panel.internal.Messages;
import java.util.BitSet;
import java.util.List;

/**
 * The estimator of a model without latent factors when no method is named: least squares with a
 * constant, or EM if an observed factor has a lower frequency or a gap inside its span.
 */
public record PlainVar(Specification specification, Estimator em) implements Estimator {
  @Override
  public FactorModel fit(Panel panel, Compute compute) {
    for (String name : specification.observed()) {
      int i = panel.indexOf(name);
      BitSet seen = new Recording(panel.values(i), 1).coverage();
      boolean lower = !Calendars.direct(panel, i);
      if (lower || seen.length() - Math.max(0, seen.nextSetBit(0)) > seen.cardinality()) {
        Message warning =
            Message.of(
                "%s has %s, so this VAR is fitted by EM, as stationary and without a constant%s",
                name,
                !lower
                    ? "gaps"
                    : panel.series(i).frequency() == panel.frequency()
                        ? "year-on-year weights"
                        : "a lower frequency",
                lower
                    ? ""
                    : Message.of("; %s runs least squares around the gaps", Setting.method("pca")));
        Fit fit = Fit.of(em.fit(panel, compute));
        return fit.with(fit.origin().after(List.of(), Messages.of(List.of(warning))));
      }
    }
    return Pca.of(specification).fit(panel, compute);
  }
}
