package comove.cuda.internal;

/**
 * A grid that is launched in as many parts as the device's {@link Pace} asks for. The kernel's
 * first parameter is the number of the part's first block, and the caller gives the others.
 *
 * @param seconds the longest that a block should take
 */
record PacedGrid(Device device, int blocks, int threads, int sharedDoubles, double seconds) {
  /** So few that threads with long work are spread over all multiprocessors. */
  private static final int WARP = 32;

  private static final double LONG_WORK_FLOPS = 1e4;

  /** A thread for each item of so many flops. */
  static PacedGrid ofThreads(Device device, long items, double flops) {
    int threads = flops > LONG_WORK_FLOPS ? WARP : Device.threadsFor(items);
    int blocks = Math.toIntExact((items + threads - 1) / threads);
    return new PacedGrid(device, blocks, threads, 0, Pace.seconds(threads * flops, 0));
  }

  /** A block for each item, with a double of shared memory for each thread. */
  static PacedGrid ofBlocks(Device device, int items, int threads, double flops, double barriers) {
    return new PacedGrid(device, items, threads, threads, Pace.seconds(flops, barriers));
  }

  void launch(Kernel kernel, Object... arguments) {
    Object[] all = new Object[1 + arguments.length];
    System.arraycopy(arguments, 0, all, 1, arguments.length);
    int most = device.pace().blocks(seconds, blocks);
    for (int first = 0; first < blocks; first += most) {
      all[0] = first;
      device.launch(kernel, Math.min(most, blocks - first), threads, sharedDoubles, all);
    }
  }
}
