package comove.cuda.internal;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Which regressors are free in each of many regressions, as series.cu reads it. */
final class Choices {
  /** For each regression its row of flags, or −1 until it is chosen. */
  final int[] rows;

  private final int regressors;
  private final Map<IntBuffer, Integer> known = new HashMap<>();
  private int[] lastFree = {-1};
  private boolean lastConstant;
  private int lastRow;

  /** A row has a flag for each regressor, and then one for a constant. */
  Choices(int count, int regressors) {
    this.regressors = regressors;
    rows = new int[count];
    Arrays.fill(rows, -1);
  }

  void choose(int regression, int[] free, boolean constant) {
    if (constant != lastConstant || !Arrays.equals(free, lastFree)) {
      int[] flags = new int[regressors + 1];
      for (int a : free) {
        flags[a] = 1;
      }
      flags[regressors] = constant ? 1 : 0;
      known.putIfAbsent(IntBuffer.wrap(flags), known.size());
      lastRow = known.getOrDefault(IntBuffer.wrap(flags), 0);
      lastFree = free;
      lastConstant = constant;
    }
    rows[regression] = lastRow;
  }

  /** The distinct rows. */
  int[] flags() {
    int[] flags = new int[known.size() * (regressors + 1)];
    known.forEach((row, number) -> row.get(0, flags, number * row.capacity(), row.capacity()));
    return flags;
  }
}
