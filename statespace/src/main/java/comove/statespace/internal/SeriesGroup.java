package comove.statespace.internal;

import comove.backend.internal.Kernels;
import comove.backend.internal.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Series that load on the same regressor {@code z[t] = Σ w[j] F[t−j]}, with their links.
 *
 * <p>All series with exact errors form one group, with w = (1); those with compound errors form one
 * for each table of windows. Periods are those of the path. <em>Members</em> are sorted so that
 * those with one pattern are adjacent. Links 0 to {@code periods() − 1} are the dense ones, used or
 * not; the sparse ones follow in time order, so that a series goes through a table of links one
 * way.
 */
public final class SeriesGroup {
  /**
   * One series of a group.
   *
   * @param series its number in the panel
   * @param observed the periods that its links join
   * @param held its value in each period, NaN where missing, unless it is reread or latent
   * @param source what rereads it, if anything does
   */
  @SuppressWarnings("ArrayRecordComponent") // the one copy of the data; never compared
  public record Member(
      int series, BitSet observed, double @Nullable [] held, @Nullable Source source) {
    public Member(int series, BitSet observed, double @Nullable [] values) {
      this(series, observed, values, null);
    }

    /**
     * Whether its values are latent. Then it counts only in the blocks of {@link
     * ResidentPanel#collapse} and in logarithms.
     */
    public boolean latent() {
      return held == null && source == null;
    }

    /** Its values, perhaps in the overwritten scratch; null if they are latent. Do not modify. */
    public double @Nullable [] values(double[] scratch) {
      if (source == null) {
        return held;
      }
      source.read(series, scratch);
      return scratch;
    }
  }

  /** Overwrites an array with a series' value in each period, on any thread. */
  public interface Source {
    void read(int series, double[] out);
  }

  /** The series in a unit of light work. */
  static final int BLOCK = 1024;

  /** A group of so few cells stays in the cache. */
  private static final int MOST_CACHED = 1 << 18;

  /** With fewer stretches, a product over all of them is cheap. */
  private static final int MANY_STRETCHES = 64;

  private final FactorShape shape;
  private final int periods;
  private final List<Member> members = new ArrayList<>();
  private final LinkPattern[] patterns;
  private final int[] patternEnd;
  private final int[] classOffset;
  private final BitSet usedLinks = new BitSet();
  private final int[] linkPeriod;
  private final int[] linkGap;
  private final Stretches stretches;

  public SeriesGroup(FactorShape shape, int periods, List<Member> unsorted) {
    this(shape, periods, unsorted, Workers.of(1));
  }

  SeriesGroup(FactorShape shape, int periods, List<Member> unsorted, Workers workers) {
    this.shape = shape;
    this.periods = periods;
    Map<BitSet, List<Member>> byPattern = new LinkedHashMap<>();
    for (Member member : unsorted) {
      byPattern.computeIfAbsent(member.observed(), key -> new ArrayList<>(1)).add(member);
    }
    patterns = new LinkPattern[unsorted.size()];
    patternEnd = new int[unsorted.size()];
    classOffset = new int[unsorted.size() + 1];
    SparseLinks sparse = new SparseLinks(periods);
    List<Map.Entry<BitSet, List<Member>>> entries = new ArrayList<>(byPattern.entrySet());
    LinkPattern[] distinct = new LinkPattern[entries.size()];
    workers.inBlocks(distinct.length, BLOCK, p -> distinct[p] = link(entries.get(p).getKey()));
    for (int p = 0; p < distinct.length; p++) {
      Map.Entry<BitSet, List<Member>> entry = entries.get(p);
      LinkPattern pattern = distinct[p];
      usedLinks.or(pattern.dense());
      for (int s = 0; s < pattern.sparseLinks().length; s++) {
        sparse.add(pattern.sparseLinks()[s], pattern.gaps()[pattern.sparseClasses()[s]]);
      }
      int end = members.size() + entry.getValue().size();
      for (Member member : entry.getValue()) {
        int m = members.size();
        members.add(member);
        patterns[m] = pattern;
        patternEnd[m] = end;
        classOffset[m + 1] = classOffset[m] + pattern.gaps().length;
      }
    }
    linkPeriod = new int[periods + sparse.size()];
    linkGap = new int[linkPeriod.length];
    for (int t = 0; t < periods; t++) {
      linkPeriod[t] = t;
      linkGap[t] = denseGap();
    }
    sparse.number(periods, linkPeriod, linkGap);
    workers.inBlocks(
        distinct.length,
        BLOCK,
        p -> {
          int[] links = distinct[p].sparseLinks();
          for (int s = 0; s < links.length; s++) {
            links[s] = sparse.link(links[s], distinct[p].gaps()[distinct[p].sparseClasses()[s]]);
          }
        });
    usedLinks.set(periods, linkPeriod.length);
    stretches = new Stretches(periods, Arrays.asList(patterns));
  }

  public Stretches stretches() {
    return stretches;
  }

  /** How far back a dense link reaches. */
  int denseGap() {
    return shape.autoregressive() ? 1 : 0;
  }

  /** Finds the links of a pattern. Until all are known, a sparse one's period stands for it. */
  private LinkPattern link(BitSet observed) {
    BitSet dense = (BitSet) observed.clone();
    // Each run of observations but the first follows a hole.
    int most = Math.min(observed.cardinality(), observed.length() - observed.cardinality() + 1) + 1;
    int[] gaps = new int[most];
    int[] counts = new int[most];
    int[] links = new int[most];
    int[] linkClasses = new int[most];
    gaps[0] = denseGap();
    int classes = 1;
    int found = 0;
    // With AR(1) errors, each run of observations starts with a sparse link.
    int previous = -1;
    for (int t = shape.autoregressive() ? observed.nextSetBit(0) : -1;
        t >= 0;
        t = observed.nextSetBit(previous + 1)) {
      int gap = previous < 0 ? 0 : t - previous;
      int c = 1;
      while (c < classes && gaps[c] != gap) {
        c++;
      }
      classes = Math.max(classes, c + 1);
      gaps[c] = gap;
      counts[c]++;
      links[found] = t;
      linkClasses[found++] = c;
      dense.clear(t);
      previous = observed.nextClearBit(t) - 1;
    }
    counts[0] = dense.cardinality();
    int[] next = new int[classes];
    for (int c = 2; c < classes; c++) {
      next[c] = next[c - 1] + counts[c - 1];
    }
    int[] sorted = new int[found];
    int[] sortedClasses = new int[found];
    for (int s = 0; s < found; s++) {
      int at = next[linkClasses[s]]++;
      sorted[at] = links[s];
      sortedClasses[at] = linkClasses[s];
    }
    return new LinkPattern(
        dense, Arrays.copyOf(gaps, classes), Arrays.copyOf(counts, classes), sorted, sortedClasses);
  }

  public FactorShape shape() {
    return shape;
  }

  public int periods() {
    return periods;
  }

  public int size() {
    return members.size();
  }

  public Member member(int member) {
    return members.get(member);
  }

  /** The pattern of a member: the same object for all members that share it. */
  public LinkPattern pattern(int member) {
    return patterns[member];
  }

  /** A member's values in an array that may be shared; null if they are latent. */
  public double @Nullable [] values(int member) {
    Member own = member(member);
    return own.source == null ? own.held : own.values(new double[periods]);
  }

  /** Whether the group is too large for the cache, and for a second copy. */
  boolean large() {
    return (long) size() * periods > MOST_CACHED;
  }

  /**
   * Whether a member of a large group has AR(1) errors and a few holes of its own, so that sums
   * over its dense links are best taken by way of the holes.
   */
  boolean scattered(int member) {
    return mayScatter()
        && patternEnd[member] == member + 1
        && (member == 0 || patternEnd[member - 1] == member)
        && 2 * patterns[member].counts()[0] >= periods;
  }

  /** Whether any member can be {@link #scattered}. */
  boolean mayScatter() {
    return shape.autoregressive() && large() && stretches.count() >= MANY_STRETCHES;
  }

  /** The most sparse links that a member can have. */
  int mostSparse() {
    return periods / 2 + 1;
  }

  /** The last period in which a member is observed. */
  int last(int member) {
    return member(member).observed().length() - 1;
  }

  /** A sparse link replaces the dense ones from this period to its own. */
  int firstReplaced(int link) {
    return linkGap[link] == 0 ? 0 : linkPeriod[link] - linkGap[link] + 1;
  }

  /** Overwrites a slice with a member's λλ', packed. */
  void outer(int member, FactorParameters parameters, double[] out, int at) {
    double[] all = parameters.loadings();
    int d = shape.regressors();
    int first = member(member).series() * d;
    for (int a = 0, entry = at; a < d; a++) {
      for (int b = 0; b <= a; b++) {
        out[entry++] = all[first + a] * all[first + b];
      }
    }
  }

  /** The first later member with another pattern, or {@code size()}. */
  public int patternEnd(int member) {
    return patternEnd[member];
  }

  /** The number of gap classes of all earlier members; {@code size()} gives the total. */
  public int classOffset(int member) {
    return classOffset[member];
  }

  /**
   * Overwrites a row with the <em>gain</em> of a member's link that ends in each period: its
   * precision over what that would be at a constant variance. It is 1 in all other periods.
   */
  void gains(int member, FactorParameters parameters, double[] out, int at) {
    Arrays.fill(out, at, at + periods, 1);
    int series = member(member).series();
    double[] scales = parameters.volatility().scales(series);
    if (scales == null) {
      return;
    }
    double ar = parameters.ar()[series];
    BitSet seen = member(member).observed();
    for (int u = -1, t = seen.nextSetBit(0); t >= 0; u = t, t = seen.nextSetBit(t + 1)) {
      out[at + t] = Gaps.spread(ar, null, u, t) / Gaps.spread(ar, scales, u, t);
    }
  }

  public int links() {
    return linkPeriod.length;
  }

  /** Whether any member has this link. */
  public boolean used(int link) {
    return usedLinks.get(link);
  }

  /** The later of the two periods that a link joins. */
  public int linkPeriod(int link) {
    return linkPeriod[link];
  }

  /** How far back a link reaches; 0 if it has no earlier end. */
  public int linkGap(int link) {
    return linkGap[link];
  }

  /** The stride of a link's packed blocks in a table of links. */
  public int linkStride() {
    return Kernels.padded(shape.blocks() * shape.packed());
  }

  /** Zeroes a table of links where it has a row for each stretch and each sparse link. */
  void clearStretchesAndSparse(double[] table) {
    Arrays.fill(table, 0, stretches.count() * linkStride(), 0);
    Arrays.fill(table, periods * linkStride(), table.length, 0);
  }

  /** The stride of a period in a table of regressors. */
  public int regressorStride() {
    return Kernels.padded(shape.regressors());
  }
}
