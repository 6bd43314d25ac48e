package comove.cuda.internal;

import static comove.cuda.internal.CudaFailure.driver;
import static jcuda.driver.CUfunction_attribute.CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES;
import static jcuda.driver.CUresult.CUDA_SUCCESS;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;

/** One device's kernels, each file loaded on first use. Its {@link Device} makes every call. */
final class Modules {
  private final int capability;
  private final int sharedBytes;
  private final Map<String, CUmodule> modules = new HashMap<>();
  private final Map<Kernel, CUfunction> functions = new HashMap<>();

  Modules(int capability, int sharedBytes) {
    this.capability = capability;
    this.sharedBytes = sharedBytes;
  }

  CUfunction function(Kernel kernel) {
    return functions.computeIfAbsent(kernel, this::find);
  }

  private CUfunction find(Kernel kernel) {
    CUmodule module = modules.computeIfAbsent(kernel.file(), this::load);
    CUfunction function = new CUfunction();
    driver("cuModuleGetFunction", JCudaDriver.cuModuleGetFunction(function, module, kernel.name()));
    // Without this a block gets 48 KB at most. No kernel has static shared memory to subtract.
    driver(
        "cuFuncSetAttribute",
        JCudaDriver.cuFuncSetAttribute(
            function, CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES, sharedBytes));
    return function;
  }

  private CUmodule load(String file) {
    Source source = Source.named(file);
    List<String> options = Nvrtc.options(capability);
    KernelCache cache = new KernelCache(source, options, Nvrtc.version());
    CUmodule module = new CUmodule();
    Optional<byte[]> kept = cache.read();
    if (kept.isEmpty() || JCudaDriver.cuModuleLoadData(module, kept.get()) != CUDA_SUCCESS) {
      byte[] image = Nvrtc.compile(source, options, warnings -> {});
      driver("cuModuleLoadData", JCudaDriver.cuModuleLoadData(module, image));
      cache.write(image);
    }
    return module;
  }

  void unload() {
    for (CUmodule module : modules.values()) {
      driver("cuModuleUnload", JCudaDriver.cuModuleUnload(module));
    }
    modules.clear();
    functions.clear();
  }
}
