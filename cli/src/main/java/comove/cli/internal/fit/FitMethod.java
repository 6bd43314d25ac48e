package comove.cli.internal.fit;

import comove.cli.internal.console.Console;
import comove.cli.internal.options.FileOptions;
import comove.estimate.internal.Stopping;
import comove.model.Estimator;
import comove.model.Idiosyncratic;
import comove.model.Specification;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Values of {@code --method}, as a picocli mixin of the options that only they take. */
public interface FitMethod {
  /** An estimator for any numbers of factors and lags. It travels to clusters with backtests. */
  interface Factory extends Serializable {
    Estimator estimator(Specification specification);
  }

  /**
   * The options that all methods share.
   *
   * @param files for reading any further data, such as an instrument
   * @param run the folder that the fit will be saved in, if it will be
   */
  record Request(
      String method,
      OrderOptions order,
      @Nullable Double tolerance,
      @Nullable Integer maxIterations,
      long seed,
      FileOptions files,
      Console console,
      @Nullable Path run) {
    /** {@code --tol} and {@code --max-iter}, or the method's own defaults. */
    Stopping stopping(Stopping defaults) {
      return new Stopping(
          Objects.requireNonNullElse(tolerance, defaults.tolerance()),
          Objects.requireNonNullElse(maxIterations, defaults.maxIterations()));
    }
  }

  List<String> names();

  Factory factory(Request request);

  /** The errors when {@code --idiosyncratic} is not given. */
  default Idiosyncratic usualErrors() {
    return Idiosyncratic.IID;
  }

  /** Whether the method has its own way with {@code --factors auto} and {@code --lags auto}. */
  default boolean choosesOrder() {
    return false;
  }
}
