package comove.cuda.internal;

import comove.statespace.internal.fits.Ending;
import comove.statespace.internal.fits.Fitted;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import jcuda.driver.CUdeviceptr;

/** Places for panels that are given. Each has room for the largest one's tables and values. */
final class GivenPlaces extends Places {
  private static final Kernel START = new Kernel(FILE, "startGiven");

  private final List<FitTables> fits;
  private final ObjIntConsumer<Fitted> results;
  private final CUdeviceptr tables;
  private final CUdeviceptr numbers;

  GivenPlaces(
      Device device,
      Arena arena,
      List<FitTables> fits,
      int wanted,
      ObjIntConsumer<Fitted> results) {
    super(device, arena, fits, needs(fits), wanted);
    this.fits = fits;
    this.results = results;
    tables = arena.ints((long) count * needs.tables());
    numbers = arena.doubles((long) count * needs.numbers());
  }

  static Needs needs(List<FitTables> fits) {
    return new Needs(
        most(fits, fit -> fit.packer().ints().limit()),
        most(fits, fit -> fit.packer().doubles().limit()),
        most(fits, fit -> fit.workspace().length),
        0,
        0);
  }

  private static int most(List<FitTables> fits, ToIntFunction<FitTables> length) {
    return FitWorkspace.aligned(fits.stream().mapToInt(length).max().orElse(0));
  }

  @Override
  CUdeviceptr tables() {
    return tables;
  }

  @Override
  CUdeviceptr numbers() {
    return numbers;
  }

  @Override
  void start(List<Job> started) {
    for (Job job : started) {
      Packer packer = fits.get(job.number()).packer();
      long place = job.place();
      device.upload(packer.ints(), tables.withByteOffset(place * needs.tables() * Integer.BYTES));
      device.upload(packer.doubles(), Arena.at(numbers, place * needs.numbers()));
    }
    launch(START, started.size(), Stream.of(flags, list(started, 0)));
  }

  @Override
  List<Runnable> collect(List<Ended> ended) {
    return ended.stream().map(this::collect).toList();
  }

  private Runnable collect(Ended ended) {
    int number = ended.job().number();
    if (ended.ending() == Ending.FAILED) {
      return () -> results.accept(Fitted.FAILED, number);
    }
    FitWorkspace at = fits.get(number).workspace();
    int path = at.path - at.best;
    int trace = at.trace - at.best;
    double[] values = new double[trace + ended.iterations()];
    device.fetch(Arena.at(work, (long) ended.job().place() * needs.work() + at.best), values);
    return () ->
        results.accept(
            new Fitted(
                ended.ending(),
                at.parameters(values, 0),
                Arrays.copyOfRange(values, path, path + at.pathLength),
                Arrays.copyOfRange(values, trace, values.length)),
            number);
  }
}
