package example.loops;

import comove.backend.Backend;
import comove.backend.BackendProvider;
import comove.backend.Scope;

/** Installs the backend {@code loops}. META-INF/services names this class. */
public final class LoopsProvider implements BackendProvider {
  private record Loops(String name) implements Backend {
    @Override
    public Scope open() {
      return new LoopsScope();
    }
  }

  /** Called by the service loader. */
  public LoopsProvider() {}

  @Override
  public String name() {
    return "loops";
  }

  @Override
  public Backend create(Setup setup) {
    return new Loops(name());
  }

  @Override
  public String describe(Backend backend) {
    return "textbook loops on one thread";
  }
}
