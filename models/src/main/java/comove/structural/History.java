package comove.structural;

import comove.panel.InputException;
import comove.panel.Period;
import comove.panel.internal.Names;
import comove.structural.internal.Contributions;
import java.util.List;

/**
 * One series over the sample, split by source. Arrays are copies, by period at the series' own
 * frequency from {@link #start()}, in the units of the transformed series.
 */
public final class History {
  private final String series;
  private final List<String> sources;
  private final Contributions.Split split;

  History(String series, List<String> sources, Contributions.Split split) {
    this.series = series;
    this.sources = sources;
    this.split = split;
  }

  /** The name of the series, or of the factor. */
  public String series() {
    return series;
  }

  /** The first period. */
  public Period start() {
    return split.start();
  }

  /** What the contributions add up to. Where it is NaN they add up to the common component. */
  public double[] data() {
    return split.data().clone();
  }

  /** The contribution of one of {@link HistoricalDecomposition#sources()}. */
  public double[] contribution(String source) {
    int part = sources.indexOf(Names.of(sources, String::valueOf).spelling(source));
    if (part < 0) {
      throw new InputException("there is no source " + source + ", only " + sources);
    }
    return split.parts()[part].clone();
  }
}
