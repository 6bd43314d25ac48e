package comove.cpu.internal;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.internal.PlainKernels;

/** The {@code ejml} backend, which runs wherever Java does. */
public final class EjmlProvider implements BackendProvider {
  @Override
  public String name() {
    return "ejml";
  }

  @Override
  public int rank() {
    return 0;
  }

  @Override
  public Backend create(Setup setup) {
    return new HostBackend(name(), new PlainKernels(), new AllEjml(), setup.threads());
  }

  @Override
  public String describe(Backend backend) {
    return "pure Java; threads: " + backend.threads();
  }

  private static final class AllEjml implements Routes {
    private final Products ejml = new Ejml();

    @Override
    public Products product(int m, int n, int depth) {
      return ejml;
    }

    @Override
    public Products gram(int n, int depth) {
      return ejml;
    }

    @Override
    public double[] eigen(HostMatrix a) {
      return Ejml.eigen(a);
    }
  }
}
