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

  /** Responses, with the builder's options that decide their units. */
  public static Result of(ImpulseResponses responses, boolean levels, boolean aggregate) {
    return new Result(
        "irf", StructuralData.of(responses).put("cumulated", levels).put("aggregated", aggregate));
  }

  /** Variance shares, with the same options. */
  public static Result of(VarianceDecomposition shares, boolean levels, boolean aggregate) {
    return new Result(
        "fevd", StructuralData.of(shares).put("cumulated", levels).put("aggregated", aggregate));
  }

  /** A backtest, of the run's own model or of others. */
  public static Result of(Backtest test, boolean ownModel) {
    return new Result("backtest", BacktestData.of(test).put("ownModel", ownModel));
  }
}
