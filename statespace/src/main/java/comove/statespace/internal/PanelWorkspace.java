package comove.statespace.internal;

/**
 * The workspace through which a device takes a group's members, a chunk at a time. It is sized for
 * the M-step, which needs the most. The device and the count of its memory share these rules.
 *
 * @param mostClasses the most gap classes of one member
 * @param cells the length of the workspace
 */
public record PanelWorkspace(FactorShape shape, int periods, int mostClasses, long cells) {
  /** 128 MiB, which is enough to keep a large device busy. */
  public static final int MOST_CELLS = 1 << 24;

  /** Bounds the serial loop of a sum over a chunk. */
  private static final int MOST_MEMBERS = 1 << 14;

  /** One of at most so many cells, unless a single member needs more. */
  public static PanelWorkspace of(SeriesGroup group, int mostCells) {
    int mostClasses = 0;
    for (int member = 0; member < group.size(); member = group.patternEnd(member)) {
      mostClasses = Math.max(mostClasses, group.pattern(member).gaps().length);
    }
    return new PanelWorkspace(group.shape(), group.periods(), mostClasses, 0)
        .sizedFor(group.size(), group.classOffset(group.size()), mostCells);
  }

  /** The same, for a group of so many members and classes. */
  PanelWorkspace sizedFor(long members, long classes, int mostCells) {
    long all = Math.min(mostCells, needed(members, classes, /* rows= */ false));
    long one = needed(1, mostClasses, /* rows= */ true);
    return new PanelWorkspace(shape, periods, mostClasses, Math.max(one, all));
  }

  /**
   * For each member a row of periods, its dense blocks, its regression's workspace and its result;
   * for each class its moments, with a constant.
   */
  private long needed(long members, long classes, boolean rows) {
    long d = shape.regressors();
    long kinds = shape.blocks();
    long length = (d + 2) * (d + 3) / 2;
    long each = periods + kinds * (shape.packed() + mostClasses) + length + d + 3;
    return members * (each + (rows ? 2L * periods + 1 : 0)) + classes * kinds * length;
  }

  /**
   * The end of the longest chunk from a member on.
   *
   * @param rows whether each member may also have a path of means and one of variances
   */
  public int chunkEnd(SeriesGroup group, int first, boolean rows) {
    int end = first + 1;
    for (int step = MOST_MEMBERS / 2; step > 0; step /= 2) {
      int next = end + step;
      if (next <= group.size()
          && needed(next - first, group.classOffset(next) - group.classOffset(first), rows)
              <= cells) {
        end = next;
      }
    }
    return end;
  }
}
