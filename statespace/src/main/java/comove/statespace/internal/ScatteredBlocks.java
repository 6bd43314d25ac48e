package comove.statespace.internal;

import static comove.backend.internal.Kernels.GATHERED;
import static comove.backend.internal.Kernels.WEIGHTS;

import comove.backend.internal.Kernels;
import java.util.Arrays;

/**
 * The collapsed blocks of {@linkplain SeriesGroup#scattered scattered} members, at constant
 * variances. Such a member counts as if it had every dense link up to its last value, and each of
 * its sparse links takes back the dense ones that it replaces. So the work goes by the holes, not
 * by the periods. Members are sorted by link a chunk at a time, so that a link's row of the large
 * table is written once a chunk. A workspace for one thread.
 */
final class ScatteredBlocks {
  /** So many outer products stay in the second cache. */
  private static final int CELLS = 1 << 16;

  /** A dense or a sparse link has a weight for each of NOW, ACROSS and BEFORE. */
  private static final int KINDS = 3;

  private final SeriesGroup group;
  private final Kernels kernels;
  private final ErrorLinks links;
  private final int packed;
  private final int width;
  private final int stride;
  private final int[] members;
  private int count;

  /** Each member's λλ', packed. */
  private final double[] outers;

  /** Where each link's entries end. A dense link stands for the members whose values end there. */
  private final int[] ends;

  /** For each entry, its places in {@link #weights} and in {@link #outers}. */
  private int[] places = {};

  /** For each gap class of each member, its own three weights and then the dense links'. */
  private double[] weights = {};

  /** The blocks under those weights, with room for the padding of the last. */
  private final double[] row;

  ScatteredBlocks(SeriesGroup group, Kernels kernels) {
    this.group = group;
    this.kernels = kernels;
    links = new ErrorLinks(group, kernels);
    packed = group.shape().packed();
    width = (packed + GATHERED - 1) / GATHERED * GATHERED;
    stride = group.linkStride();
    members = new int[Math.max(1, CELLS / width)];
    outers = new double[members.length * width];
    ends = new int[group.links() + 1];
    row = new double[(WEIGHTS - 1) * packed + width];
  }

  /** Adds the scattered members of a range to a table with a row for each stretch. */
  void add(FactorParameters parameters, int from, int to, double[] blocks) {
    for (int member = from; member < to; ) {
      for (count = 0; member < to && count < members.length; member++) {
        if (group.scattered(member)) {
          members[count++] = member;
        }
      }
      if (count > 0) {
        sort(parameters);
        addChunk(blocks);
      }
    }
  }

  private void sort(FactorParameters parameters) {
    Arrays.fill(ends, 0);
    int classes = 0;
    for (int m = 0; m < count; m++) {
      classes += group.pattern(members[m]).gaps().length;
      ends[group.last(members[m]) + 1]++;
      for (int link : group.pattern(members[m]).sparseLinks()) {
        ends[link + 1]++;
      }
    }
    for (int link = 1; link < ends.length; link++) {
      ends[link] += ends[link - 1];
    }
    int entries = ends[ends.length - 1];
    places = places.length < 2 * entries ? new int[2 * entries + entries / 4] : places;
    weights = weights.length < classes * WEIGHTS ? new double[2 * classes * WEIGHTS] : weights;
    for (int m = 0, at = 0; m < count; m++) {
      LinkPattern pattern = group.pattern(members[m]);
      group.outer(members[m], parameters, outers, m * width);
      enter(group.last(members[m]), at, m);
      for (int s = 0; s < pattern.sparseLinks().length; s++) {
        enter(pattern.sparseLinks()[s], at + pattern.sparseClasses()[s] * WEIGHTS, m);
      }
      links.of(members[m], parameters);
      for (int c = 0; c < pattern.gaps().length; c++, at += WEIGHTS) {
        weigh(c, at);
        weigh(0, at + KINDS);
      }
    }
  }

  private void enter(int link, int weight, int m) {
    int entry = 2 * ends[link]++;
    places[entry] = weight;
    places[entry + 1] = m * width;
  }

  private void weigh(int gapClass, int at) {
    double weight = links.precision(gapClass);
    for (int kind = 0; kind < KINDS; kind++, weight *= links.decay(gapClass)) {
      weights[at + kind] = weight;
    }
  }

  private void addChunk(double[] blocks) {
    Stretches stretches = group.stretches();
    int length = KINDS * packed;
    Arrays.fill(row, 0);
    for (int t = group.periods() - 1; t >= 0; t--) {
      addToRow(t);
      for (int s = stretches.from(t); s < stretches.from(t + 1); s++) {
        kernels.axpy(length, 1, row, 0, blocks, s * stride);
      }
    }
    for (int link = group.periods(); link < group.links(); link++) {
      if (ends[link] > ends[link - 1]) {
        Arrays.fill(row, 0);
        addToRow(link);
        kernels.axpy(length, 1, row, 0, blocks, link * stride);
        int end = stretches.from(group.linkPeriod(link) + 1);
        for (int s = stretches.from(group.firstReplaced(link)); s < end; s++) {
          kernels.axpy(length, -1, row, length, blocks, s * stride);
        }
      }
    }
  }

  /** Adds a link's outer products. Their padding is zero, so it may overlap the next block. */
  private void addToRow(int link) {
    int from = link == 0 ? 0 : ends[link - 1];
    if (from < ends[link]) {
      kernels.gatherProducts(width, from, ends[link], places, weights, outers, row, packed);
    }
  }
}
