package comove.cuda.internal;

import comove.statespace.internal.LinkPattern;
import comove.statespace.internal.SeriesGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A group's missing patterns as the flat tables that panel.cu reads.
 *
 * <p>A <em>run</em> is a bounded range of members with one pattern, whose loadings are summed
 * before they are spread over the links. The dense class of every run comes first among the run
 * classes, so that those sums form one matrix.
 */
final class PanelTables {
  /** Bounds the serial loop of one thread. */
  static final int LONGEST_RUN = 128;

  private static final int MEMBER_FIELDS = 2;
  private static final int CLASS_FIELDS = 4;
  private static final int RUN_FIELDS = 3;

  /** A {@code Member} for each member. */
  final int[] members;

  /** A row of periods for each pattern. */
  final int[] links;

  /** A {@code GapClass} for each class of each member. */
  final int[] classes;

  /** The periods in which sparse links end, by pattern and class. */
  final int[] ends;

  /** A {@code RunClass} for each class of each run. */
  final int[] runClasses;

  /** The run classes that have each sparse link, and where each link's list starts. */
  final int[] owners;

  final int[] ownerStarts;
  final int runs;

  private final SeriesGroup group;

  /** Takes the most members in a run. */
  PanelTables(SeriesGroup group, int longestRun) {
    this.group = group;
    members = new int[MEMBER_FIELDS * group.size()];
    classes = new int[CLASS_FIELDS * group.classOffset(group.size())];
    IntStream.Builder linkRows = IntStream.builder();
    List<Integer> endList = new ArrayList<>();
    List<Integer> runStarts = new ArrayList<>();
    for (int first = 0, number = 0;
        first < group.size();
        first = group.patternEnd(first), number++) {
      LinkPattern pattern = group.pattern(first);
      IntStream.of(linkRow(pattern)).forEach(linkRows);
      int[] endStarts = listEnds(pattern, endList);
      for (int member = first; member < group.patternEnd(first); member++) {
        describe(member, number, endStarts);
        if ((member - first) % longestRun == 0) {
          runStarts.add(member);
        }
      }
    }
    runs = runStarts.size();
    runStarts.add(group.size());
    links = linkRows.build().toArray();
    ends = flatten(List.of(endList));

    List<List<Integer>> byLink = new ArrayList<>();
    for (int link = group.periods(); link < group.links(); link++) {
      byLink.add(new ArrayList<>());
    }
    runClasses = listRunClasses(runStarts, byLink);
    owners = flatten(byLink);
    ownerStarts = new int[byLink.size() + 1];
    for (int link = 0; link < byLink.size(); link++) {
      ownerStarts[link + 1] = ownerStarts[link] + byLink.get(link).size();
    }
  }

  int runClassCount() {
    return runClasses.length / RUN_FIELDS;
  }

  /**
   * One more than the class that ends in each period, and 2¹⁶ times as much for one that starts.
   */
  private int[] linkRow(LinkPattern pattern) {
    int[] row = new int[group.periods()];
    pattern.dense().stream().forEach(t -> mark(row, t, pattern.gaps()[0], 0));
    for (int s = 0; s < pattern.sparseLinks().length; s++) {
      int link = pattern.sparseLinks()[s];
      mark(row, group.linkPeriod(link), group.linkGap(link), pattern.sparseClasses()[s]);
    }
    return row;
  }

  private static void mark(int[] row, int period, int gap, int gapClass) {
    row[period] |= gapClass + 1;
    if (gap > 0) {
      row[period - gap] |= (gapClass + 1) << 16;
    }
  }

  /** Appends a pattern's ends, and returns where those of each class start, and where all stop. */
  private int[] listEnds(LinkPattern pattern, List<Integer> list) {
    int[] starts = new int[pattern.gaps().length + 1];
    starts[0] = list.size();
    for (int c = 0; c < pattern.gaps().length; c++) {
      for (int s = 0; s < pattern.sparseLinks().length; s++) {
        if (pattern.sparseClasses()[s] == c) {
          list.add(group.linkPeriod(pattern.sparseLinks()[s]));
        }
      }
      starts[c + 1] = list.size();
    }
    return starts;
  }

  private void describe(int member, int pattern, int[] endStarts) {
    members[MEMBER_FIELDS * member] = pattern;
    members[MEMBER_FIELDS * member + 1] = group.classOffset(member);
    int[] gaps = group.pattern(member).gaps();
    for (int c = 0; c < gaps.length; c++) {
      int[] fields = {member, gaps[c], endStarts[c], endStarts[c + 1]};
      System.arraycopy(
          fields, 0, classes, CLASS_FIELDS * (group.classOffset(member) + c), CLASS_FIELDS);
    }
  }

  private int[] listRunClasses(List<Integer> runStarts, List<List<Integer>> byLink) {
    IntStream.Builder table = IntStream.builder();
    for (int run = 0; run < runs; run++) {
      table.add(runStarts.get(run)).add(runStarts.get(run + 1)).add(0);
    }
    int listed = runs;
    for (int run = 0; run < runs; run++) {
      LinkPattern pattern = group.pattern(runStarts.get(run));
      for (int c = 1; c < pattern.gaps().length; c++) {
        table.add(runStarts.get(run)).add(runStarts.get(run + 1)).add(c);
      }
      for (int s = 0; s < pattern.sparseLinks().length; s++) {
        byLink
            .get(pattern.sparseLinks()[s] - group.periods())
            .add(listed + pattern.sparseClasses()[s] - 1);
      }
      listed += pattern.gaps().length - 1;
    }
    return table.build().toArray();
  }

  private static int[] flatten(List<List<Integer>> lists) {
    return lists.stream().flatMap(List::stream).mapToInt(Integer::intValue).toArray();
  }
}
