package comove.cuda.internal;

import comove.backend.internal.DeviceFailure;
import jcuda.driver.CUresult;
import jcuda.jcublas.cublasStatus;
import jcuda.jcusolver.cusolverStatus;
import jcuda.nvrtc.nvrtcResult;

/** One of NVIDIA's libraries returned an error. The message names the call and the status. */
final class CudaFailure extends DeviceFailure {
  private static final long serialVersionUID = 1L;

  CudaFailure(String message) {
    super(message);
  }

  static void driver(String call, int status) {
    if (status != CUresult.CUDA_SUCCESS) {
      throw new CudaFailure(call + " returned " + CUresult.stringFor(status));
    }
  }

  static void cublas(String call, int status) {
    if (status != cublasStatus.CUBLAS_STATUS_SUCCESS) {
      throw new CudaFailure(call + " returned " + cublasStatus.stringFor(status));
    }
  }

  static void cusolver(String call, int status) {
    if (status != cusolverStatus.CUSOLVER_STATUS_SUCCESS) {
      throw new CudaFailure(call + " returned " + cusolverStatus.stringFor(status));
    }
  }

  static void nvrtc(String call, int status) {
    if (status != nvrtcResult.NVRTC_SUCCESS) {
      throw new CudaFailure(call + " returned " + nvrtcResult.stringFor(status));
    }
  }
}
