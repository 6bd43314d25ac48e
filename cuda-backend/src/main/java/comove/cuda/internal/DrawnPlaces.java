package comove.cuda.internal;

import comove.backend.internal.bootstrap.Bootstrap;
import comove.backend.internal.bootstrap.BootstrapSize;
import comove.statespace.internal.fits.Basis;
import comove.statespace.internal.fits.DrawnFits;
import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.Errors;
import comove.statespace.internal.fits.Replicated;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import jcuda.driver.CUdeviceptr;

/** Places for replications. They share one set of tables, and each draws its own panel. */
final class DrawnPlaces extends Places {
  private static final Kernel START = new Kernel(FILE, "startDrawn");
  private static final Kernel CONCLUDE = new Kernel(FILE, "concludeDrawn");

  /** The replications from {@code first}, with their tables; any number of devices can share it. */
  static final class Plan {
    private final Bootstrap factors;
    private final FitTables fit;
    private final int first;

    /** The kernels' structs of these names. */
    private final int[] errors;

    private final int[] basis;

    /** Adds the errors' and the basis' lists to the original's tables. */
    Plan(DrawnFits problem, FitTables fit, int first) {
      factors = problem.factors();
      this.fit = fit;
      this.first = first;
      Packer packer = fit.packer();
      Errors drawn = problem.errors();
      errors =
          new int[] {
            switch (drawn.scheme()) {
              case GAUSSIAN -> 0;
              case WILD -> 1;
              case BLOCKS -> 2;
            },
            drawn.length(),
            drawn.stride(),
            packer.add(drawn.cluster()),
            packer.addNumbers(drawn.residuals())
          };
      Basis rule = problem.basis();
      basis =
          new int[] {
            rule.latent(), rule.anchors().length, rule.peers().length, packer.add(rule.anchors())
          };
      for (int[][] lists : List.of(rule.absorbed(), rule.peers())) {
        for (int[] list : lists) {
          packer.add(list.length);
          packer.add(list);
        }
      }
    }

    private Needs needs(long bootstrap) {
      int own = fit.workspace().length;
      int responses = (factors.horizon() + 1) * factors.variables();
      int result = 1 + fit.workspace().parameterCount() + responses;
      return new Needs(0, 0, FitWorkspace.aligned(own + bootstrap), own, result);
    }

    /** The doubles of what the places share, and of one place. */
    long leastDoubles() {
      long shared = (fit.packer().ints().limit() + 1L) / 2 + fit.packer().doubles().limit();
      return shared + needs((long) BootstrapSize.replications(factors, 1).values()).doubles();
    }

    /** Uploads what the places share, and then takes as many as there is room for. */
    DrawnPlaces on(Device device, Arena arena, int wanted, ObjIntConsumer<Replicated> results) {
      BootstrapLaunch bootstrap = new BootstrapLaunch(device, arena, factors);
      Inputs inputs =
          new Inputs(
              bootstrap,
              arena.ints(fit.packer().ints().limit()),
              arena.doubles(fit.packer().doubles().limit()));
      device.upload(fit.packer().ints(), inputs.tables);
      device.upload(fit.packer().doubles(), inputs.numbers);
      Needs needs = needs(bootstrap.workspace());
      // Drawing a panel costs about an iteration, and the rest no more than a VAR's replication.
      int most = device.pace().blocks(fit.seconds() + bootstrap.seconds(), wanted);
      return new DrawnPlaces(device, arena, this, inputs, needs, most, results);
    }
  }

  private record Inputs(BootstrapLaunch bootstrap, CUdeviceptr tables, CUdeviceptr numbers) {}

  private final Plan plan;
  private final Inputs inputs;
  private final ObjIntConsumer<Replicated> results;
  private final CUdeviceptr rows;

  private DrawnPlaces(
      Device device,
      Arena arena,
      Plan plan,
      Inputs inputs,
      Needs needs,
      int wanted,
      ObjIntConsumer<Replicated> results) {
    super(device, arena, List.of(plan.fit), needs, wanted);
    this.plan = plan;
    this.inputs = inputs;
    this.results = results;
    rows = arena.doubles((long) count * needs.result());
  }

  @Override
  CUdeviceptr tables() {
    return inputs.tables;
  }

  @Override
  CUdeviceptr numbers() {
    return inputs.numbers;
  }

  /** Some arguments, the bootstrap's, and some more. */
  private Stream<Object> around(List<Object> before, Object... after) {
    return Stream.of(before, inputs.bootstrap.arguments(), List.of(after)).flatMap(List::stream);
  }

  @Override
  void start(List<Job> started) {
    List<Object> jobs = List.of(flags, list(started, plan.first));
    launch(START, started.size(), around(jobs, plan.factors.seed(), plan.errors));
  }

  @Override
  List<Runnable> collect(List<Ended> ended) {
    List<Job> valid = new ArrayList<>();
    List<Runnable> deliveries = new ArrayList<>();
    double[] values = new double[Math.multiplyExact(ended.size(), needs.result())];
    for (Ended one : ended) {
      int from = valid.size() * needs.result();
      deliveries.add(() -> results.accept(unpack(one, values, from), one.job().number()));
      if (one.ending() != Ending.FAILED) {
        valid.add(one.job());
      }
    }
    launch(
        CONCLUDE,
        valid.size(),
        around(
            List.of(list(valid, plan.first)),
            inputs.bootstrap.ordering(),
            Bootstrap.SINGULAR,
            plan.factors.shock().size(),
            plan.basis,
            rows,
            needs.result()));
    device.fetch(rows, DoubleBuffer.wrap(values, 0, valid.size() * needs.result()));
    return deliveries;
  }

  private Replicated unpack(Ended ended, double[] values, int from) {
    if (ended.ending() == Ending.FAILED || Double.isNaN(values[from])) {
      return Replicated.FAILED;
    }
    FitWorkspace workspace = plan.fit.workspace();
    return new Replicated(
        ended.ending(),
        ended.iterations(),
        values[from],
        workspace.parameters(values, from + 1),
        Arrays.copyOfRange(values, from + 1 + workspace.parameterCount(), from + needs.result()));
  }
}
