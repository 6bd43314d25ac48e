package comove.benchmarks.speed;

import comove.backend.Backend;
import comove.backend.Scope;
import comove.statespace.internal.FactorParameters;
import comove.statespace.internal.ResidentPanel;
import comove.statespace.internal.SeriesUpdate;
import comove.statespace.internal.band.BandSolver;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Stands in for a device that does no work. It records what a fit's passes over the panel give on
 * the host. Then it lets another backend make each pass, and puts the record in place of the
 * result, so that the rest of the iteration works on true values.
 */
final class Replay {
  /** The nanoseconds, since {@link #rewind}, that it took to put records in place. */
  long standingIn;

  /** Those in the backend's own passes, and in its solver of bands. */
  long passes;

  long band;

  private final List<double[]> records = new ArrayList<>();
  private int next;

  private record Extended(Backend backend, Map<Class<?>, Object> extensions) implements Backend {
    @Override
    public String name() {
      return backend.name();
    }

    @Override
    public Scope open() {
      return backend.open();
    }

    @Override
    public int threads() {
      return backend.threads();
    }

    @Override
    public <T> Optional<T> extension(Class<T> type) {
      return Optional.ofNullable(extensions.get(type))
          .map(type::cast)
          .or(() -> backend.extension(type));
    }
  }

  Backend recording(Backend host) {
    ResidentPanel.Factory panels = group -> new Recording(ResidentPanel.of(host, group));
    return new Extended(host, Map.of(ResidentPanel.Factory.class, panels));
  }

  Backend replaying(Backend device) {
    ResidentPanel.Factory panels = group -> new Replaying(ResidentPanel.of(device, group));
    BandSolver bands =
        (systems, invert) -> {
          long began = System.nanoTime();
          BandSolver.of(device).solve(systems, invert);
          band += System.nanoTime() - began;
        };
    return new Extended(
        device, Map.of(ResidentPanel.Factory.class, panels, BandSolver.class, bands));
  }

  void rewind() {
    next = 0;
    standingIn = 0;
    passes = 0;
    band = 0;
  }

  private static double[][] outputs(SeriesUpdate update) {
    FactorParameters written = update.next();
    return new double[][] {written.loadings(), written.ar(), written.variance(), update.levels()};
  }

  private final class Recording implements ResidentPanel {
    private final ResidentPanel host;

    Recording(ResidentPanel host) {
      this.host = host;
    }

    @Override
    public void collapse(FactorParameters parameters, double[] blocks, double[] linear) {
      host.collapse(parameters, blocks, linear);
      records.addAll(List.of(blocks.clone(), linear.clone()));
    }

    @Override
    public double deviance(FactorParameters parameters, double[] regressors) {
      double deviance = host.deviance(parameters, regressors);
      records.add(new double[] {deviance});
      return deviance;
    }

    @Override
    public void crossProducts(FactorParameters parameters, double[] regressors, double[] products) {
      host.crossProducts(parameters, regressors, products);
    }

    /** It takes no series, so the caller fills the very arrays that it keeps. */
    @Override
    public BitSet maximise(
        FactorParameters parameters, double[] regressors, double[] links, SeriesUpdate update) {
      records.addAll(List.of(outputs(update)));
      return new BitSet();
    }

    @Override
    public void close() {
      host.close();
    }
  }

  private final class Replaying implements ResidentPanel {
    private final ResidentPanel device;

    Replaying(ResidentPanel device) {
      this.device = device;
    }

    private <T> T pass(Supplier<T> pass, double[]... outputs) {
      long began = System.nanoTime();
      T result = pass.get();
      long ended = System.nanoTime();
      for (double[] output : outputs) {
        System.arraycopy(records.get(next++), 0, output, 0, output.length);
      }
      passes += ended - began;
      standingIn += System.nanoTime() - ended;
      return result;
    }

    @Override
    public void collapse(FactorParameters parameters, double[] blocks, double[] linear) {
      pass(
          () -> {
            device.collapse(parameters, blocks, linear);
            return blocks;
          },
          blocks,
          linear);
    }

    @Override
    public double deviance(FactorParameters parameters, double[] regressors) {
      double[] deviance = new double[1];
      pass(() -> device.deviance(parameters, regressors), deviance);
      return deviance[0];
    }

    @Override
    public void crossProducts(FactorParameters parameters, double[] regressors, double[] products) {
      throw new IllegalStateException("the device has left some series' M-step to the host");
    }

    @Override
    public BitSet maximise(
        FactorParameters parameters, double[] regressors, double[] links, SeriesUpdate update) {
      return pass(() -> device.maximise(parameters, regressors, links, update), outputs(update));
    }

    @Override
    public void close() {
      device.close();
    }
  }
}
