package comove.cpu.internal;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.BackendUnavailableException;
import comove.backend.internal.Kernels;
import java.lang.reflect.InvocationTargetException;
import java.util.Locale;

/** The {@code cpu} backend: SIMD kernels, and OpenBLAS for large operands. */
public final class CpuProvider implements BackendProvider {
  private static final String NAME = "cpu";
  private static final String VECTOR_MODULE = "jdk.incubator.vector";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public int rank() {
    return 10;
  }

  @Override
  public Backend create(Setup setup) {
    Kernels kernels = vectorKernels();
    requireNatives();
    return new HostBackend(NAME, kernels, new BySize(kernels), setup.threads());
  }

  @Override
  public String describe(Backend backend) {
    return "Vector API and OpenBLAS on " + platform() + "; threads: " + backend.threads();
  }

  private static Kernels vectorKernels() {
    if (ModuleLayer.boot().findModule(VECTOR_MODULE).isEmpty()) {
      throw new BackendUnavailableException(
          NAME, "the Vector API is not enabled", "start Java with --add-modules " + VECTOR_MODULE);
    }
    try {
      return Class.forName("comove.cpu.internal.VectorKernels")
          .asSubclass(Kernels.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      throw new BackendUnavailableException(
          NAME, "the SIMD kernels did not load (" + cause + ")", "choose the ejml backend", e);
    }
  }

  /** Looks for the natives without loading them, or JavaCPP, which is slow to start. */
  private static void requireNatives() {
    if (CpuProvider.class.getClassLoader().getResource(nativeResource()) == null) {
      throw new BackendUnavailableException(
          NAME,
          "the OpenBLAS natives for " + platform() + " are not on the class path",
          "build Comove on this platform, or add org.bytedeco:openblas with that classifier");
    }
  }

  static String nativeResource() {
    return "org/bytedeco/openblas/" + platform() + "/" + System.mapLibraryName("jniopenblas");
  }

  /** JavaCPP's name for this platform. */
  private static String platform() {
    String system = System.getProperty("os.name", "").toLowerCase(Locale.ROOT).split(" ", 2)[0];
    String processor = System.getProperty("os.arch", "");
    return (system.equals("mac") ? "macosx" : system)
        + "-"
        + processor.replace("amd64", "x86_64").replace("aarch64", "arm64");
  }

  /** Sends work to OpenBLAS where that repays the 0.3 s that it takes to load. */
  private static final class BySize implements Routes {
    /** Below this, copying the operands off the heap costs more than OpenBLAS gains. */
    private static final int SIDE = 256;

    /** A Gram matrix is formed once, so it has to be far larger. */
    private static final double GRAM_VOLUME = 1 << 29;

    private static final int EIGEN_ORDER = 400;

    private final Products small;

    BySize(Kernels kernels) {
      small = new KernelProducts(kernels);
    }

    @Override
    public Products product(int m, int n, int depth) {
      return Math.min(depth, Math.min(m, n)) >= SIDE ? new OpenBlas() : small;
    }

    @Override
    public Products gram(int n, int depth) {
      return (double) n * n * depth >= GRAM_VOLUME ? product(n, n, depth) : small;
    }

    @Override
    public double[] eigen(HostMatrix a) {
      return a.rows() >= EIGEN_ORDER ? OpenBlas.eigen(a) : Ejml.eigen(a);
    }
  }
}
