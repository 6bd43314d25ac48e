package comove.panel.internal;

import comove.panel.Frequency;
import comove.panel.Message;
import comove.panel.Panel;
import comove.panel.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Finds series that are copies or exact sums of others, at any scale and but for rounding. It looks
 * at their changes, in which series that merely move slowly together are far from collinear.
 */
public final class Redundancies {
  /** The share of its variance that the other series leave of a redundant one. */
  private static final double LEFT = 1e-4;

  /** The least coefficient of a part that is named, as a share of the largest. */
  private static final double PART = 0.05;

  /** The changes whose signs make a fingerprint, and the fewest that two copies must share. */
  private static final int SIGNS = 24;

  /** A fingerprint is taken at the end of each quarter of the sample. */
  private static final int QUARTERS = 4;

  /** Sums are sought among so many neighbouring series at once, in panels of up to so many. */
  private static final int BLOCK = 150;

  private static final int MOST_SERIES = 2000;

  private final Panel panel;

  /** Each redundant series, and what it is made of. */
  private final Map<Integer, String> found = new LinkedHashMap<>();

  private Redundancies(Panel panel) {
    this.panel = panel;
  }

  public static Optional<Message> warning(Panel panel, Threads threads) {
    Redundancies search = new Redundancies(panel);
    search.findCopies(threads);
    if (panel.size() <= MOST_SERIES) {
      search.findSums();
    }
    return search.found.keySet().stream()
        .findFirst()
        .map(
            first ->
                Message.of(
                    "%s; a factor then follows these series and not the economy, so leave one of"
                        + " them out, as with %s",
                    Text.list(List.copyOf(search.found.values())),
                    Setting.DROP.to(name(panel, first))));
  }

  private static String name(Panel panel, int i) {
    return panel.series(i).name();
  }

  /** Each value less that of the series' period before; NaN where either is missing. */
  private double[] changes(int i) {
    double[] values = panel.values(i);
    int longest = (int) Math.ceil(panel.series(i).frequency().lengthIn(panel.frequency()));
    if (longest == 1) {
      double before = Double.NaN;
      for (int t = 0; t < values.length; t++) {
        double now = values[t];
        values[t] = now - before;
        before = now;
      }
      return values;
    }
    double[] changes = new double[values.length];
    for (int t = 0, previous = -longest - 1; t < values.length; t++) {
      changes[t] = t - previous <= longest ? values[t] - values[previous] : Double.NaN;
      previous = Double.isNaN(values[t]) ? previous : t;
    }
    return changes;
  }

  /** Copies rise and fall together, so the signs of a few changes pick out the candidates. */
  private void findCopies(Threads threads) {
    long[] signs = new long[QUARTERS * panel.size()];
    threads.forEachSeries(
        panel.size(),
        i -> {
          double[] changes = changes(i);
          for (int quarter = 0; quarter < QUARTERS; quarter++) {
            signs[QUARTERS * i + quarter] =
                signs(changes, changes.length * (quarter + 1) / QUARTERS);
          }
        });
    // An open table of the first place with each hash, plus one
    int[] firstWith = new int[4 * Integer.highestOneBit(signs.length)];
    int shift = Long.numberOfLeadingZeros(firstWith.length - 1L);
    for (int i = 0; i < panel.size(); i++) {
      Source.checkInterrupt();
      for (int at = QUARTERS * i; at < QUARTERS * (i + 1) && !found.containsKey(i); at++) {
        int slot = (int) ((signs[at] * 0x9E3779B97F4A7C15L) >>> shift);
        while (firstWith[slot] > 0 && signs[firstWith[slot] - 1] != signs[at]) {
          slot = (slot + 1) % firstWith.length;
        }
        firstWith[slot] = firstWith[slot] > 0 ? firstWith[slot] : at + 1;
        int other = (firstWith[slot] - 1) / QUARTERS;
        if (other != i && copies(changes(i), changes(other))) {
          found.put(i, name(panel, i) + " is a copy of " + name(panel, other));
        }
      }
    }
  }

  /** A hash of the last changes before a period: where they are, and their signs up to a flip. */
  private static long signs(double[] changes, int end) {
    long hash = 0;
    double first = 0;
    for (int t = end - 1, taken = 0; t >= 0 && taken < SIGNS; t--) {
      if (Math.abs(changes[t]) > 0) {
        first = taken++ == 0 ? changes[t] : first;
        hash = 1_000_003 * hash + 2L * t + (Double.doubleToRawLongBits(changes[t] * first) >>> 63);
      }
    }
    return hash;
  }

  private static boolean copies(double[] x, double[] y) {
    double xx = 0;
    double xy = 0;
    double yy = 0;
    int count = 0;
    for (int t = 0; t < x.length; t++) {
      if (Math.abs(x[t]) + Math.abs(y[t]) > 0) {
        xx += x[t] * x[t];
        xy += x[t] * y[t];
        yy += y[t] * y[t];
        count++;
      }
    }
    return count >= SIGNS / 2 && xy * xy > (1 - LEFT) * xx * yy;
  }

  /** A series' changes, and the periods that have one. */
  @SuppressWarnings("ArrayRecordComponent") // private and never compared
  private record Member(int series, double[] changes, BitSet periods) {}

  /** Takes the series in overlapping blocks, each with enough periods that all its members have. */
  private void findSums() {
    Map<Frequency, List<Member>> blocks = new EnumMap<>(Frequency.class);
    for (int i = 0; i < panel.size(); i++) {
      double[] changes = changes(i);
      BitSet periods = new BitSet();
      for (int t = 0; t < changes.length; t++) {
        periods.set(t, !Double.isNaN(changes[t]));
      }
      Member member = new Member(i, changes, periods);
      if (found.containsKey(i) || !roomy(List.of(member))) {
        continue;
      }
      List<Member> block =
          blocks.computeIfAbsent(panel.series(i).frequency(), unused -> new ArrayList<>());
      block.add(member);
      if (!roomy(block)) {
        search(block.subList(0, block.size() - 1));
      }
      while (!roomy(block)) {
        block.subList(0, block.size() / 2).clear();
      }
    }
    blocks.values().forEach(this::search);
  }

  private BitSet shared(List<Member> block) {
    BitSet all = new BitSet();
    all.set(0, panel.length());
    block.forEach(member -> all.and(member.periods));
    return all;
  }

  private boolean roomy(List<Member> block) {
    return block.size() <= BLOCK && shared(block).cardinality() >= 2 * block.size() + SIGNS;
  }

  /** Gram–Schmidt: a series of which the earlier ones leave nothing is a sum of them. */
  private void search(List<Member> block) {
    int[] periods = shared(block).stream().toArray();
    int n = periods.length;
    List<double[]> basis = new ArrayList<>();
    for (int m = 0; m < block.size(); m++) {
      // The changes at unit length, and then their coefficients on the members at unit length.
      double[] row = new double[n + block.size()];
      for (int t = 0; t < n; t++) {
        row[t] = block.get(m).changes[periods[t]];
      }
      if (!normalise(row, n, 0)) {
        continue;
      }
      row[n + m] = 1;
      for (double[] direction : basis) {
        double along = dot(direction, row, n);
        for (int t = 0; t < n + m; t++) {
          row[t] -= along * direction[t];
        }
      }
      if (normalise(row, n, LEFT)) {
        basis.add(row);
      } else {
        found.putIfAbsent(
            block.get(m).series, describe(block, m, Arrays.copyOfRange(row, n, n + m)));
      }
    }
  }

  private String describe(List<Member> block, int m, double[] coefficients) {
    // Rounding gives the other members small coefficients too.
    double least = PART * Arrays.stream(coefficients).map(Math::abs).max().orElse(0);
    List<String> parts = new ArrayList<>();
    for (int j = 0; j < m; j++) {
      if (Math.abs(coefficients[j]) > least) {
        parts.add(name(panel, block.get(j).series));
      }
    }
    return name(panel, block.get(m).series)
        + (parts.size() == 1
            ? " is a copy of " + parts.get(0)
            : " follows exactly from (" + Text.list(parts) + ")");
  }

  /**
   * Scales a row so that its first n values have unit length, unless their squares are too small.
   */
  private static boolean normalise(double[] row, int n, double least) {
    double squares = dot(row, row, n);
    if (!(squares > least)) {
      return false;
    }
    double length = Math.sqrt(squares);
    Arrays.setAll(row, t -> row[t] / length);
    return true;
  }

  private static double dot(double[] x, double[] y, int n) {
    double sum = 0;
    for (int t = 0; t < n; t++) {
      sum += x[t] * y[t];
    }
    return sum;
  }
}
