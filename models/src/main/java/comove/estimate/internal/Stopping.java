package comove.estimate.internal;

import comove.model.internal.json.JsonObject;
import comove.panel.InputException;
import comove.panel.Message;
import comove.panel.Setting;
import java.io.Serializable;

/** When an iterative estimator stops. A tolerance of zero runs exactly the most iterations. */
public record Stopping(double tolerance, int maxIterations) implements Serializable {
  public static final Stopping DEFAULT = new Stopping(1e-7, 2000);

  public Stopping {
    if (!(tolerance >= 0 && tolerance < 1)) {
      throw new InputException("the tolerance must be at least 0 and below 1, not " + tolerance);
    }
    if (maxIterations < 1) {
      throw new InputException("the most iterations must be at least 1, not " + maxIterations);
    }
  }

  public static Stopping read(JsonObject options) {
    return new Stopping(options.number("tolerance"), options.integer("maxIterations"));
  }

  public JsonObject write() {
    return new JsonObject().put("tolerance", tolerance).put("maxIterations", maxIterations);
  }

  /** What to tell the user when the limit was reached. */
  public Message warning() {
    return Message.of(
        "the fit stopped at its limit of %d iterations without converging; raise %s to go on",
        maxIterations, Setting.MAX_ITER);
  }
}
