package comove.report.internal;

import comove.backtest.Backtest;
import comove.model.internal.json.JsonObject;
import comove.nowcast.News;
import comove.structural.ImpulseResponses;
import comove.structural.VarianceDecomposition;

/**
 * What the report shows of one analysis.
 *
 * @param kind the name of the command that computes it
 */
public record Result(String kind, JsonObject content) {
  public static Result of(News news) {
    return new Result("news", NewsData.of(news));
  }

  public static Result of(ImpulseResponses responses) {
    return new Result("irf", StructuralData.of(responses));
  }

  public static Result of(VarianceDecomposition shares) {
    return new Result("fevd", StructuralData.of(shares));
  }

  /** A backtest, of the run's own model or of others. */
  public static Result of(Backtest test, boolean ownModel) {
    return new Result("backtest", BacktestData.of(test).put("ownModel", ownModel));
  }

  /** As a record that no command made. */
  public JsonObject json() {
    return new JsonObject().put("kind", kind).put("result", content);
  }
}
