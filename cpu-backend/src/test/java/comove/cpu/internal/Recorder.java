package comove.cpu.internal;

import comove.backend.Backend;
import comove.backend.Matrix;
import comove.backend.Scope;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The ejml backend, with a record of the primitives that it is asked for. */
final class Recorder {
  /** A primitive, and the shape of its result or else of its first matrix. */
  record Call(String name, int rows, int columns) {}

  final List<Call> calls = new ArrayList<>();
  final Backend backend;

  Recorder() {
    this(UnaryOperator.identity());
  }

  /** The same, with each download passed through {@code tamper}. */
  Recorder(UnaryOperator<double[]> tamper) {
    Backend real = ConformanceTest.backend("ejml", 1);
    backend =
        proxy(
            Backend.class,
            (self, method, arguments) ->
                method.getName().equals("open")
                    ? recording(real.open(), tamper)
                    : call(real, method, arguments));
  }

  long count(String name) {
    return calls.stream().filter(call -> call.name().equals(name)).count();
  }

  int mostRows(String name) {
    return calls.stream().filter(c -> c.name().equals(name)).mapToInt(Call::rows).max().orElse(0);
  }

  private Scope recording(Scope real, UnaryOperator<double[]> tamper) {
    return proxy(
        Scope.class,
        (self, method, arguments) -> {
          Object result = call(real, method, arguments);
          Object subject = result;
          for (int i = 0; arguments != null && i < arguments.length; i++) {
            subject = subject instanceof Matrix ? subject : arguments[i];
          }
          if (subject instanceof Matrix matrix) {
            calls.add(new Call(method.getName(), matrix.rows(), matrix.columns()));
          }
          return result instanceof double[] values ? tamper.apply(values) : result;
        });
  }

  private static Object call(Object target, Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
