package comove.backend.internal.bootstrap;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The number of replications with each {@link Status}, for callers to report. */
public record Tally(int ok, int explosive, int failed) implements Serializable {
  public static Tally of(Status[] statuses) {
    List<Status> all = Arrays.asList(statuses);
    return new Tally(
        Collections.frequency(all, Status.OK),
        Collections.frequency(all, Status.EXPLOSIVE),
        Collections.frequency(all, Status.FAILED));
  }

  public int total() {
    return ok + explosive + failed;
  }

  public Tally plus(Tally other) {
    return new Tally(ok + other.ok, explosive + other.explosive, failed + other.failed);
  }
}
